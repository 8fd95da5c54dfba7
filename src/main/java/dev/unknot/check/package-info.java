/** Runs the shared analyses and the rules. A linked program goes in, and findings come out. */
@NullMarked
package dev.unknot.check;

import org.jspecify.annotations.NullMarked;
