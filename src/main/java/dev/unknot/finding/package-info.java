/** What a check hands to a report: findings with their witnesses, coverage and statistics. */
@NullMarked
package dev.unknot.finding;

import org.jspecify.annotations.NullMarked;
