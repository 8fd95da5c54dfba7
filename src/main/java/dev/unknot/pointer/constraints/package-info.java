/** Turns instructions into inclusion constraints, once for each copy of a function. */
@NullMarked
package dev.unknot.pointer.constraints;

import org.jspecify.annotations.NullMarked;
