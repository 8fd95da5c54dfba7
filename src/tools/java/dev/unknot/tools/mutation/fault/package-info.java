/** The kinds of fault, and how each is written into a unit. */
@NullMarked
package dev.unknot.tools.mutation.fault;

import org.jspecify.annotations.NullMarked;
