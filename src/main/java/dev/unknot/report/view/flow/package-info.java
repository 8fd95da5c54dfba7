/** One function's control flow and summary, reduced to its synchronisation. */
@NullMarked
package dev.unknot.report.view.flow;

import org.jspecify.annotations.NullMarked;
