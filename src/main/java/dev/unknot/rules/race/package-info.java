/** The {@code data-race} rule: two accesses to one location that nothing orders. */
@NullMarked
package dev.unknot.rules.race;

import org.jspecify.annotations.NullMarked;
