package dev.unknot.report;

import static dev.unknot.report.Words.count;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.report.review.Review;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Statistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What a run found and covered, and what it cost, as printable lines. */
public final class Summary {
  /** About what fits on a line or two. */
  private static final int MAX_PROGRAMS = 6;

  private Summary() {}

  public static List<String> coverage(Report report) {
    Coverage coverage = report.analysis().coverage();
    int findings = report.shown().size();
    Integer fixed = report.review().fixed();
    String noun = fixed == null ? "finding" : "new finding";
    int unresolved = coverage.unresolvedLockSites().size();
    List<String> lines = new ArrayList<>();
    lines.add(
        (findings == 0 ? "No " + noun + "s" : count(findings, noun))
            + (report.complete() ? "." : ", but the check is incomplete."));
    lines.add(
        "Checked "
            + count(coverage.modules(), "module")
            + ", "
            + count(coverage.functions(), "function")
            + " and "
            + count(coverage.threads(), "thread")
            + (coverage.library() ? ", taking exported functions as threads." : "."));
    if (fixed != null) {
      lines.add(
          "  baseline        "
              + report.count(Review.By.BASELINE)
              + " still there"
              + (report.complete() ? ", " + fixed + " fixed" : ""));
    }
    int suppressed = report.count(Review.By.COMMENT) + report.count(Review.By.FILTER);
    if (suppressed > 0) {
      lines.add(
          "  suppressed      "
              + suppressed
              + (report.review().showsDismissed() ? "" : "; --show-suppressed lists them"));
    }
    if (report.programs().planned() > 1) {
      lines.add("  programs        " + programs(report.programs()));
    }
    if (coverage.lockSites() > 0) {
      lines.add(
          "  lock sites      "
              + share(unresolved, coverage.lockSites())
              + (unresolved > 0 ? "; --stats lists the rest" : ""));
    }
    if (coverage.indirectCalls() > 0) {
      lines.add("  indirect calls  " + share(coverage.unresolvedCalls(), coverage.indirectCalls()));
    }
    Sources sources = new Sources(report);
    report
        .review()
        .remarks()
        .forEach(
            remark -> lines.add(sources.place(remark.at()) + ": warning: " + remark.message()));
    if (!report.problems().isEmpty()) {
      int others = report.problems().size() - 1;
      lines.add(
          "warning: could not read "
              + sources.name(report.problems().get(0).file().toString())
              + (others > 0 ? " and " + count(others, "other input") : ""));
    }
    Gap.of(report).forEach(gap -> lines.add(gap.level() + ": " + gap.message()));
    return lines.stream().map(Printable::of).toList();
  }

  private static String programs(Report.Programs programs) {
    List<String> names = programs.checked();
    return names.size()
        + " of "
        + programs.planned()
        + " checked, and shared code counted in each: "
        + String.join(", ", names.subList(0, Math.min(names.size(), MAX_PROGRAMS)))
        + (names.size() > MAX_PROGRAMS ? ", ..." : "");
  }

  /** The output of {@code --stats}. */
  public static List<String> statistics(Report report, Statistics statistics) {
    int width = 0;
    for (var names : List.of(statistics.stages().keySet(), statistics.counts().keySet())) {
      width = names.stream().mapToInt(String::length).reduce(width, Math::max);
    }
    String label = "  %-" + (width + 1) + "s";
    List<String> lines = new ArrayList<>(List.of("Time:"));
    statistics
        .stages()
        .forEach(
            (stage, time) ->
                lines.add(
                    String.format(Locale.ROOT, label + "%10.3f s", stage, time.toMillis() / 1e3)));
    if (!statistics.counts().isEmpty()) {
      lines.add("Counts:");
    }
    statistics
        .counts()
        .forEach((name, n) -> lines.add(String.format(Locale.ROOT, label + "%10d", name, n)));
    Map<Budget, Integer> exhausted = report.analysis().coverage().exhaustedBudgets();
    if (!exhausted.isEmpty()) {
      lines.add("Budgets that ran out:");
    }
    exhausted.forEach(
        (budget, n) -> lines.add(String.format(Locale.ROOT, label + "%10d", budget.id(), n)));
    List<Frame> unresolved = report.analysis().coverage().unresolvedLockSites();
    if (!unresolved.isEmpty()) {
      lines.add("Unresolved lock sites:");
    }
    Sources sources = new Sources(report);
    for (Frame site : unresolved) {
      String function = site.function().isEmpty() ? "an unnamed function" : site.function();
      lines.add("  " + (sources.place(site) + " in " + function).strip());
    }
    return lines.stream().map(Printable::of).toList();
  }

  /** Rounded down, so that 100% means all. */
  private static String share(int unresolved, int total) {
    long resolved = (long) total - unresolved;
    return String.format(
        Locale.ROOT, "%,d of %,d resolved (%d%%)", resolved, total, resolved * 100 / total);
  }
}
