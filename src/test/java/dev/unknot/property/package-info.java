/** Random threaded programs, their ground truth by exhaustive search, and the analyser on them. */
@NullMarked
package dev.unknot.property;

import org.jspecify.annotations.NullMarked;
