/** Runs commands, and measures their time and memory. */
@NullMarked
package dev.unknot.tools.benchmark.process;

import org.jspecify.annotations.NullMarked;
