/**
 * Which memory threads share, and the locks that they hold over it. The race and atomicity rules,
 * and the view of shared data, all read this index.
 */
@NullMarked
package dev.unknot.concurrency.access;

import org.jspecify.annotations.NullMarked;
