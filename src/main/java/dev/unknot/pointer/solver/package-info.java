/**
 * Andersen's analysis with bounded sets. Inclusion constraints go in; each node's places come out.
 */
@NullMarked
package dev.unknot.pointer.solver;

import org.jspecify.annotations.NullMarked;
