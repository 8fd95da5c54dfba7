/**
 * The program's threads and which of them can run at once. The call graph goes in; {@link
 * dev.unknot.thread.Threads} and {@link dev.unknot.thread.Parallelism} come out.
 */
@NullMarked
package dev.unknot.thread;

import org.jspecify.annotations.NullMarked;
