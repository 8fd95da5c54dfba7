/**
 * Turns what the user names into programs. Paths of sources, bitcode, binaries, compile databases
 * and captures go in; sets of lowered units come out, with one problem for each thing left out.
 */
@NullMarked
package dev.unknot.frontend.input;

import org.jspecify.annotations.NullMarked;
