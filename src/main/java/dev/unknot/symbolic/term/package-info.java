/**
 * Values as expressions over a function's parameters and globals, and facts about their ranges. A
 * term that denotes an address is an access path.
 */
@NullMarked
package dev.unknot.symbolic.term;

import org.jspecify.annotations.NullMarked;
