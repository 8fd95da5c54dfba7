/** Suppressions and baselines. Findings go in; which of them count comes out. */
@NullMarked
package dev.unknot.report.review;

import org.jspecify.annotations.NullMarked;
