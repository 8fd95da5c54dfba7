/**
 * Presents findings and coverage. A {@link dev.unknot.report.Report} goes in; text or SARIF out.
 */
@NullMarked
package dev.unknot.report;

import org.jspecify.annotations.NullMarked;
