package dev.unknot.report;

import static dev.unknot.report.Words.count;

import dev.unknot.evidence.Confidence;
import dev.unknot.model.Spelling;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A reason why a report may say less than there is to say.
 *
 * @param id stable, for scripts that read SARIF
 * @param level {@code warning} if the user should act on it, else {@code note}
 */
public record Gap(String id, String level, String message) {
  private static final int MANY_CALLS = 50;

  /** The gaps in what was analysed. Unreadable inputs are in {@link Report#problems}. */
  public static List<Gap> of(Report report) {
    Coverage coverage = report.analysis().coverage();
    List<Gap> gaps = new ArrayList<>();
    if (report.analysis().end() == Analysis.End.OUT_OF_MEMORY) {
      gaps.add(
          warning(
              "out-of-memory",
              "memory ran out, so faults may be missing; allow more, as in UNKNOT_JAVA_OPTS=-Xmx16g, or lower --jobs"
                  + cutShort(report)));
    } else if (report.analysis().end() == Analysis.End.TIME_LIMIT) {
      gaps.add(
          warning(
              "time-limit",
              "the time limit passed, so faults may be missing; raise --time-limit"
                  + cutShort(report)));
    } else {
      addWhatWasNeverSeen(coverage, report.programs().checked().size(), gaps);
    }
    for (String name : report.analysis().unknownNames()) {
      gaps.add(
          warning(
              "unknown-name",
              "the configuration names `"
                  + name
                  + "`, which the program does not use; 'unknot inspect' shows the names"));
    }
    if (coverage.modulesWithoutDebugInfo() > 0) {
      gaps.add(
          warning(
              "no-debug-info",
              "no debug info in "
                  + coverage.modulesWithoutDebugInfo()
                  + " of "
                  + count(coverage.modules(), "module")
                  + ", so names and lines are missing; compile with -g"));
    }
    if (coverage.modulesWithoutDebugInfo() == 0
        && report.shown().stream().anyMatch(Gap::isInexact)) {
      gaps.add(
          note(
              "inexact-places",
              "some steps have no exact line, as happens in optimised bitcode; compile with -g -O0, or use 'unknot capture'"));
    }
    coverage.exhaustedBudgets().entrySet().stream()
        .filter(spent -> spent.getKey().isNoted())
        .forEach(
            spent ->
                gaps.add(
                    note(
                        "budget",
                        "the budget for "
                            + spent.getKey().subject()
                            + " ran out "
                            + count(spent.getValue(), "time"))));
    List<Finding> hidden = report.hidden();
    if (!hidden.isEmpty()) {
      Confidence lowest =
          hidden.stream().map(Finding::confidence).min(Comparator.naturalOrder()).orElseThrow();
      gaps.add(
          note(
              "hidden-findings",
              count(hidden.size(), "finding")
                  + " below "
                  + Spelling.of(report.threshold())
                  + " confidence not shown; use --confidence "
                  + Spelling.of(lowest)));
    }
    return gaps;
  }

  private static String cutShort(Report report) {
    List<String> unfinished = report.analysis().unfinished();
    return unfinished.isEmpty() ? "" : " (not finished: " + String.join(", ", unfinished) + ")";
  }

  private static void addWhatWasNeverSeen(Coverage coverage, int programs, List<Gap> gaps) {
    if (coverage.lockSites() == 0) {
      gaps.add(
          warning(
              "no-locks",
              "no lock was seen at all; if the program has lock functions of its own, add their"
                  + " code to the inputs or describe them in unknot.toml"));
    }
    if (coverage.unresolvedCalls() >= MANY_CALLS
        && 2 * coverage.unresolvedCalls() > coverage.indirectCalls()) {
      gaps.add(
          warning(
              "few-calls-resolved",
              "most calls through pointers have no known target; if they lead to plugins or libraries of your own, add those to the inputs"));
    }
    if (coverage.threads() == 0) {
      gaps.add(
          warning(
              "no-threads",
              "no thread was seen at all, so no code was checked; name a function with --entry"));
    } else if (coverage.threads() <= programs && !coverage.library()) {
      gaps.add(
          warning(
              "no-threads",
              "no thread but main was seen; if there are others, name them with --entry or"
                  + " describe what starts them in unknot.toml"));
    }
  }

  /** A step that has lost its line is shown at the start of its function, without a column. */
  private static boolean isInexact(Finding finding) {
    return finding.steps().anyMatch(step -> step.frame().column() == 0);
  }

  private static Gap warning(String id, String message) {
    return new Gap(id, "warning", message);
  }

  private static Gap note(String id, String message) {
    return new Gap(id, "note", message);
  }
}
