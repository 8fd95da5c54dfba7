/**
 * Measures recall. A program goes in; faults are planted in it one at a time, and a verdict on each
 * comes out. Sites are chosen from syntactic facts of this package's own, and only {@link
 * dev.unknot.mutation.Trial} runs the analysis.
 */
@NullMarked
package dev.unknot.mutation;

import org.jspecify.annotations.NullMarked;
