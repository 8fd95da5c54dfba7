/** Runs clang and llvm-dis. Sources and newer bitcode go in; what LLVM 20 can read comes out. */
@NullMarked
package dev.unknot.frontend.input.compiler;

import org.jspecify.annotations.NullMarked;
