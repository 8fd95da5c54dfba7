package dev.unknot.harness;

import dev.unknot.evidence.Confidence;
import dev.unknot.report.Format;
import dev.unknot.report.Report;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Finding;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** The analysis of one input, as a user sees it at the default confidence. */
public record Checked(Analysis analysis, Path input) {
  public List<Finding> findings() {
    return report().shown();
  }

  public String sarif() {
    return write(Format.SARIF);
  }

  public String text() {
    return write(Format.TEXT);
  }

  private Report report() {
    return new Report(
        analysis, Confidence.MEDIUM, List.of(), input.getParent(), List.of(input), "test");
  }

  private String write(Format format) {
    StringWriter out = new StringWriter();
    try {
      format.write(report(), out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString();
  }
}
