/** Messages, progress and output files, as a terminal and a shell expect them. */
@NullMarked
package dev.unknot.cli.console;

import org.jspecify.annotations.NullMarked;
