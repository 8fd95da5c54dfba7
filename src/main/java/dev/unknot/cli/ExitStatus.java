package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.frontend.input.Loaded;
import dev.unknot.report.Report;

/** The statuses that scripts rely on. */
final class ExitStatus {
  static final int CLEAN = 0;
  static final int FINDINGS = 1;

  /** Wrong usage, nothing readable, or an internal error. */
  static final int FAILED = 2;

  static final int INCOMPLETE = 3;

  private ExitStatus() {}

  static int of(Report report) {
    if (!report.complete()) {
      return INCOMPLETE;
    }
    return report.shown().isEmpty() ? CLEAN : FINDINGS;
  }

  /** The status of a command that looks for no faults. */
  static int ofView(boolean finished, Loaded loaded, Console console) {
    if (!finished) {
      console.warning(
          Console.PROGRAM,
          "time or memory ran out, so the result is incomplete; raise --time-limit, or allow more, as in UNKNOT_JAVA_OPTS=-Xmx16g");
    }
    return finished && loaded.problems().isEmpty() ? CLEAN : INCOMPLETE;
  }
}
