/** Judges the analyser's reports on the labelled programs in the test resources. */
@NullMarked
package dev.unknot.cases;

import org.jspecify.annotations.NullMarked;
