/**
 * Reads the rows of {@code unknot.toml} and of the built-in tables. Text goes in; rows come out.
 */
@NullMarked
package dev.unknot.model.toml;

import org.jspecify.annotations.NullMarked;
