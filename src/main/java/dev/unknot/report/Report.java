package dev.unknot.report;

import dev.unknot.finding.Analysis;
import dev.unknot.finding.Confidence;
import dev.unknot.finding.Finding;
import dev.unknot.input.InputProblem;
import java.nio.file.Path;
import java.util.List;

/**
 * All that any format has to say about one run.
 *
 * @param threshold the lowest confidence to show
 * @param root the absolute folder that paths are shown relative to
 * @param inputs what the user named, as absolute paths; at least one
 * @param version Unknot's own
 */
public record Report(
    Analysis analysis,
    Confidence threshold,
    List<InputProblem> problems,
    Path root,
    List<Path> inputs,
    String version,
    Programs programs) {

  /** The names of those that were analysed, and how many there were to analyse. */
  public record Programs(List<String> checked, int planned) {}

  /** The report on inputs that are simply one program. */
  public Report(
      Analysis analysis,
      Confidence threshold,
      List<InputProblem> problems,
      Path root,
      List<Path> inputs,
      String version) {
    this(analysis, threshold, problems, root, inputs, version, new Programs(List.of(""), 1));
  }

  public List<Finding> shown() {
    return analysis.findings().stream().filter(this::isShown).toList();
  }

  public List<Finding> hidden() {
    return analysis.findings().stream().filter(finding -> !isShown(finding)).toList();
  }

  /** Whether every input was read and the analysis ran to its end. */
  public boolean complete() {
    return problems.isEmpty() && analysis.isComplete();
  }

  private boolean isShown(Finding finding) {
    return finding.confidence().compareTo(threshold) >= 0;
  }
}
