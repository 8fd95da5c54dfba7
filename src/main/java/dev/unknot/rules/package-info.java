/** The rules. Candidates and their evidence go in; findings come out. */
@NullMarked
package dev.unknot.rules;

import org.jspecify.annotations.NullMarked;
