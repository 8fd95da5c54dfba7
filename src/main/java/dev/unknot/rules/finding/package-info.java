/** What the rules hand to a report: findings, coverage and statistics. */
@NullMarked
package dev.unknot.rules.finding;

import org.jspecify.annotations.NullMarked;
