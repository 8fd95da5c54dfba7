/** Finds where faults can be planted, from syntax alone. */
@NullMarked
package dev.unknot.tools.mutation.site;

import org.jspecify.annotations.NullMarked;
