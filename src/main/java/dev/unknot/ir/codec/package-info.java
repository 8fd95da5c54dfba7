/** A lowered unit as bytes, for the pipe from a worker and for the cache. */
@NullMarked
package dev.unknot.ir.codec;

import org.jspecify.annotations.NullMarked;
