package dev.unknot.report;

import dev.unknot.report.html.HtmlReport;
import dev.unknot.report.sarif.SarifReport;
import java.io.IOException;
import java.io.Writer;

/** The forms that a report can take. */
public enum Format {
  TEXT,
  SARIF,
  HTML,
  /** GitLab's Code Quality report. */
  GITLAB;

  /** Leaves {@code out} open. */
  public void write(Report report, Writer out) throws IOException {
    switch (this) {
      case TEXT -> TextReport.write(report, out, false);
      case SARIF -> SarifReport.write(report, out);
      case HTML -> HtmlReport.write(report, out);
      case GITLAB -> GitLabReport.write(report, out);
    }
  }

  /** The text report, for a terminal. */
  public static void writeInColour(Report report, Writer out) throws IOException {
    TextReport.write(report, out, true);
  }
}
