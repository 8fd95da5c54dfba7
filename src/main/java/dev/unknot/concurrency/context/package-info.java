/**
 * Recovers the calling contexts that summaries leave out. An event goes in; its occurrences in
 * threads come out.
 */
@NullMarked
package dev.unknot.concurrency.context;

import org.jspecify.annotations.NullMarked;
