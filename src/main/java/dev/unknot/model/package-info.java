/**
 * What library functions do, as rows of data. The built-in tables and the user's own rows go in,
 * and {@link dev.unknot.model.Models} answers by function name.
 */
@NullMarked
package dev.unknot.model;

import org.jspecify.annotations.NullMarked;
