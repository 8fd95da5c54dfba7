/**
 * Bounds how often loops go round, after Looper. A function becomes transitions between its loop
 * headers; the norms in their guards become variables that are reset, raised and lowered; and those
 * give the bounds. Every step errs upwards, given the assumptions in docs/limits.md.
 */
@NullMarked
package dev.unknot.bounds;

import org.jspecify.annotations.NullMarked;
