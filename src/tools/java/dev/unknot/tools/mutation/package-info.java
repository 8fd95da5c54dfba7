/**
 * Measures recall. A program goes in; faults are planted in it one at a time, and a verdict on each
 * comes out. Only {@link dev.unknot.tools.mutation.Trial} runs the analysis.
 */
@NullMarked
package dev.unknot.tools.mutation;

import org.jspecify.annotations.NullMarked;
