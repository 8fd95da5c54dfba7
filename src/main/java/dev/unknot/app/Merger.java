package dev.unknot.app;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.rules.finding.Statistics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** Makes one analysis of those of several programs, with each shared finding in it once. */
public final class Merger {
  /** A library's fault can be in hundreds of test programs. */
  private static final int MAX_NAMES = 5;

  /**
   * An identity has no folders in it, so look-alike faults of two programs differ by their file.
   */
  private record Key(Rule rule, String identity, String file) {}

  private final List<Analysis> analyses = new ArrayList<>();
  private final Map<Key, Finding> findings = new LinkedHashMap<>();
  private final Map<Key, List<String>> programs = new HashMap<>();

  public void add(String program, Analysis analysis) {
    analyses.add(analysis);
    for (Finding finding : analysis.findings()) {
      Key key = new Key(finding.rule(), finding.identity(), finding.location().file());
      findings.merge(
          key,
          finding,
          (old, next) -> next.confidence().compareTo(old.confidence()) > 0 ? next : old);
      programs.computeIfAbsent(key, unused -> new ArrayList<>()).add(program);
    }
  }

  /** {@code planned} counts the programs that the time limit left out too. */
  public Analysis result(int planned) {
    if (planned == 1) {
      return analyses.get(0);
    }
    Map<String, Duration> stages = new LinkedHashMap<>();
    Map<String, Long> counts = new LinkedHashMap<>();
    for (Analysis analysis : analyses) {
      analysis.statistics().stages().forEach((k, time) -> stages.merge(k, time, Duration::plus));
      analysis.statistics().counts().forEach((k, count) -> counts.merge(k, count, Long::sum));
    }
    Analysis.End end =
        analyses.stream()
            .map(Analysis::end)
            .reduce(
                analyses.size() < planned ? Analysis.End.TIME_LIMIT : Analysis.End.FINISHED,
                BinaryOperator.maxBy(Comparator.naturalOrder()));
    return new Analysis(
        merged(),
        coverage(),
        new Statistics(stages, counts),
        end,
        Stream.concat(
                analyses.stream().flatMap(one -> one.unfinished().stream()),
                Stream.of("the other programs").filter(rest -> analyses.size() < planned))
            .distinct()
            .toList(),
        analyses.get(0).unknownNames().stream()
            .filter(
                name -> analyses.stream().allMatch(other -> other.unknownNames().contains(name)))
            .toList());
  }

  private List<Finding> merged() {
    Map<String, Integer> copies = new HashMap<>();
    List<Key> keys = new ArrayList<>(findings.keySet());
    keys.sort(Comparator.comparing(Key::file));
    List<Finding> merged = new ArrayList<>();
    for (Key key : keys) {
      Finding found = requireNonNull(findings.get(key));
      int copy = copies.merge(key.rule() + key.identity(), 1, Integer::sum);
      merged.add(
          found
              .withIdentity(found.identity() + (copy == 1 ? "" : " in file " + copy))
              .withNote(foundIn(programs.getOrDefault(key, List.of()))));
    }
    merged.sort(Finding.ORDER);
    return merged;
  }

  private static String foundIn(List<String> names) {
    List<String> shown = names.stream().sorted().limit(MAX_NAMES).toList();
    int more = names.size() - shown.size();
    return "found in `"
        + String.join("`, `", shown)
        + "`"
        + (more > 0 ? " and " + more + " more" : "");
  }

  private Coverage coverage() {
    List<Coverage> all = analyses.stream().map(Analysis::coverage).toList();
    Map<Budget, Integer> budgets = new EnumMap<>(Budget.class);
    all.forEach(one -> one.exhaustedBudgets().forEach((k, n) -> budgets.merge(k, n, Integer::sum)));
    return new Coverage(
        sum(all, Coverage::modules),
        sum(all, Coverage::modulesWithoutDebugInfo),
        sum(all, Coverage::functions),
        sum(all, Coverage::threads),
        sum(all, Coverage::lockSites),
        all.stream().flatMap(one -> one.unresolvedLockSites().stream()).toList(),
        sum(all, Coverage::indirectCalls),
        sum(all, Coverage::unresolvedCalls),
        all.stream().anyMatch(Coverage::library),
        budgets);
  }

  private static int sum(List<Coverage> all, ToIntFunction<Coverage> count) {
    return all.stream().mapToInt(count).sum();
  }
}
