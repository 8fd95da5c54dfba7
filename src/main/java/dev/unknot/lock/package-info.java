/**
 * Which locks are held where. Terms and threads go in. Out come a summary for each function, the
 * context-insensitive {@link dev.unknot.lock.LockGraph}, and calling contexts on demand.
 */
@NullMarked
package dev.unknot.lock;

import org.jspecify.annotations.NullMarked;
