/**
 * Measures accuracy on real programs. Captures, a ledger of labels and a list of fixed bugs go in;
 * tables, and what was lost, come out. Unknot runs as a subprocess and only its SARIF is read, so
 * any release can be measured.
 */
@NullMarked
package dev.unknot.tools.accuracy;

import org.jspecify.annotations.NullMarked;
