/** What each function does with locks, whoever calls it: its exits and its events. */
@NullMarked
package dev.unknot.concurrency.summary;

import org.jspecify.annotations.NullMarked;
