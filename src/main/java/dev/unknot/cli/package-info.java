/** The command line. Arguments and unknot.toml go in; a report and an exit status come out. */
@NullMarked
package dev.unknot.cli;

import org.jspecify.annotations.NullMarked;
