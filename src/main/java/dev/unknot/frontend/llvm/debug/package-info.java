/** Reads a module's debug info. Metadata goes in; source names, types and locations come out. */
@NullMarked
package dev.unknot.frontend.llvm.debug;

import org.jspecify.annotations.NullMarked;
