/**
 * Measures speed and memory. Bitcode goes in, or is built or generated here; its cost beside that
 * of LLVM reading it comes out. Unknot runs as a subprocess.
 */
@NullMarked
package dev.unknot.tools.benchmark;

import org.jspecify.annotations.NullMarked;
