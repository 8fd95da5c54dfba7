/** Simplifies a module inside LLVM before it is lowered, so that C++'s plumbing reads like C. */
@NullMarked
package dev.unknot.frontend.llvm.rewrite;

import org.jspecify.annotations.NullMarked;
