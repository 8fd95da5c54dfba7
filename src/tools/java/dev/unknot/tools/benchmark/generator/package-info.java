/** Writes a C server of a given size with one deadlock. */
@NullMarked
package dev.unknot.tools.benchmark.generator;

import org.jspecify.annotations.NullMarked;
