/** What {@code unknot explain} says of each rule. */
@NullMarked
package dev.unknot.report.guide;

import org.jspecify.annotations.NullMarked;
