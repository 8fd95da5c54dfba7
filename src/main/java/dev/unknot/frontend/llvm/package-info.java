/**
 * Lowers LLVM bitcode or textual IR to a {@link dev.unknot.ir.Unit}. Damaged input can kill the
 * process that reads it, so callers go through a {@link dev.unknot.frontend.llvm.Worker}, and LLVM
 * itself is loaded only in that worker's process.
 */
@NullMarked
package dev.unknot.frontend.llvm;

import org.jspecify.annotations.NullMarked;
