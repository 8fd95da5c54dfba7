/**
 * Presents findings, coverage and views, after suppressions and the baseline have had their say. A
 * {@link dev.unknot.report.Report} goes in; text, SARIF, HTML, JSON or DOT out.
 */
@NullMarked
package dev.unknot.report;

import org.jspecify.annotations.NullMarked;
