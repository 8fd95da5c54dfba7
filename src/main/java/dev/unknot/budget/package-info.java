/** The limits of the analysis: one table of budgets, and the count of those that ran out. */
@NullMarked
package dev.unknot.budget;

import org.jspecify.annotations.NullMarked;
