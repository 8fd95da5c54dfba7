/** Programs too large to enumerate, and the stability of reports on them. */
@NullMarked
package dev.unknot.scale;

import org.jspecify.annotations.NullMarked;
