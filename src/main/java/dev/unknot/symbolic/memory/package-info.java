/** What an address holds at a point of a function. A load goes in; a term comes out. */
@NullMarked
package dev.unknot.symbolic.memory;

import org.jspecify.annotations.NullMarked;
