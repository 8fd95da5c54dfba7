/**
 * Threads, and the locks that they hold. Terms and the call graph go in; {@link
 * dev.unknot.concurrency.Locking} comes out.
 */
@NullMarked
package dev.unknot.concurrency;

import org.jspecify.annotations.NullMarked;
