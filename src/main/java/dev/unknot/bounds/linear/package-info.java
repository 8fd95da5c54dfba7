/** Linear arithmetic over terms. Conditions go in; what they imply comes out. */
@NullMarked
package dev.unknot.bounds.linear;

import org.jspecify.annotations.NullMarked;
