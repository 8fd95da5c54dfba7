/** Answers about single pointers, found backwards from their use when a witness needs them. */
@NullMarked
package dev.unknot.pointer.demand;

import org.jspecify.annotations.NullMarked;
