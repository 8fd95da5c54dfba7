/**
 * The analysed program as compact, immutable data with source names and locations. Lowered {@link
 * dev.unknot.ir.Unit}s go in, and one linked {@link dev.unknot.ir.Program} comes out.
 */
@NullMarked
package dev.unknot.ir;

import org.jspecify.annotations.NullMarked;
