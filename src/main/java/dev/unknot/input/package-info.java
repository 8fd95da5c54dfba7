/**
 * Turns the files that the user names into lowered units. Paths go in; units come out, with one
 * problem for each input that could not be used.
 */
@NullMarked
package dev.unknot.input;

import org.jspecify.annotations.NullMarked;
