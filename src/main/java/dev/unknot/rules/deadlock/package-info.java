/** The rules for threads that block for ever. Rings go in, and findings come out. */
@NullMarked
package dev.unknot.rules.deadlock;

import org.jspecify.annotations.NullMarked;
