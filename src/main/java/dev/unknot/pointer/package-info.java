/**
 * What a pointer may be, and who calls whom. A linked program and the models go in; {@link
 * dev.unknot.pointer.Memory} comes out, with points-to sets, the call graph and write sets.
 */
@NullMarked
package dev.unknot.pointer;

import org.jspecify.annotations.NullMarked;
