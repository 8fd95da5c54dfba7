/** The program's threads, and which of them can run at once. */
@NullMarked
package dev.unknot.concurrency.thread;

import org.jspecify.annotations.NullMarked;
