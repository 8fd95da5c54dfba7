package dev.unknot.cli;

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
}
