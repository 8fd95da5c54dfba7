/** The rules for threads that block for ever. The shared analyses go in, and findings come out. */
@NullMarked
package dev.unknot.check.deadlock;

import org.jspecify.annotations.NullMarked;
