/** Random lock programs, their ground truth by exhaustive search, and the analyser against both. */
@NullMarked
package dev.unknot.property;

import org.jspecify.annotations.NullMarked;
