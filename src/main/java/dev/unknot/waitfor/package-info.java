/**
 * The wait-for graph. Held locks, joins and waits go in; the cycles that could be deadlocks come
 * out.
 */
@NullMarked
package dev.unknot.waitfor;

import org.jspecify.annotations.NullMarked;
