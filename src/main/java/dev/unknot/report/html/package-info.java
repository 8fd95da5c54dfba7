/** The report as one HTML page, with its drawings. */
@NullMarked
package dev.unknot.report.html;

import org.jspecify.annotations.NullMarked;
