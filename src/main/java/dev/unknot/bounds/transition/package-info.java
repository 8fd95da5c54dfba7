/** A function as transitions between its loop headers, with their guards and norms. */
@NullMarked
package dev.unknot.bounds.transition;

import org.jspecify.annotations.NullMarked;
