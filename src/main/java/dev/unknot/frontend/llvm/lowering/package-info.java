/** Turns a module's functions and variables into those of {@code ir}. */
@NullMarked
package dev.unknot.frontend.llvm.lowering;

import org.jspecify.annotations.NullMarked;
