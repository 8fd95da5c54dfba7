/**
 * The {@code atomicity-violation} rule: calls that one place makes under a lock, and another does
 * not.
 */
@NullMarked
package dev.unknot.rules.atomicity;

import org.jspecify.annotations.NullMarked;
