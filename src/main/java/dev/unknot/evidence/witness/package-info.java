/** Tells occurrences as a witness, at the user's own lines and in the source's names. */
@NullMarked
package dev.unknot.evidence.witness;

import org.jspecify.annotations.NullMarked;
