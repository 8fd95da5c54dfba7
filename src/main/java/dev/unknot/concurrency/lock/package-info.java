/** Which lock an access path denotes, what kind it is, and what to call it. */
@NullMarked
package dev.unknot.concurrency.lock;

import org.jspecify.annotations.NullMarked;
