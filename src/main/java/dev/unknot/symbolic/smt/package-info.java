/** Asks Z3 whether routes through the program can run together. */
@NullMarked
package dev.unknot.symbolic.smt;

import org.jspecify.annotations.NullMarked;
