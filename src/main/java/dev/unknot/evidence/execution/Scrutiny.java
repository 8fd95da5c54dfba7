package dev.unknot.evidence.execution;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.machine.Attempt;
import dev.unknot.evidence.execution.machine.Course;
import dev.unknot.evidence.execution.machine.Focus;
import dev.unknot.evidence.execution.machine.Relation;
import dev.unknot.evidence.execution.state.Search;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.smt.Solver;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Searches for a path again and again, until it takes as little on trust as the budgets allow. */
final class Scrutiny implements AutoCloseable {
  static final Verdict IMPOSSIBLE =
      new Verdict.Refuted(
          "the conditions of the paths cannot hold together, as when locks are ordered by address, id or index");

  /** An execution, and what a later one of the same code can start from. */
  record Tried(Execution execution, Focus focus, Set<Site> skipped) {}

  private final Code code;
  private final Budgets budgets;
  private final Solver solver;
  private final Map<Global, Verdict> changingLocks = new HashMap<>();
  private final Map<Site, Integer> unresolved = new HashMap<>();
  private long searches;
  private long steps;

  Scrutiny(Code code) {
    this.code = code;
    budgets = code.terms().budgets();
    solver = new Solver(budgets);
  }

  /**
   * Each search takes a closer look at what the last path took on trust. A change that it needed is
   * first ruled out, in case another path does without. Failing that, all that can make it is run.
   */
  Tried refine(
      List<Course> courses,
      List<Relation> relations,
      Focus start,
      Executor.Effort effort,
      Set<Site> leftShut) {
    int openings = effort == Executor.Effort.FULL ? Budget.OPENING_ROUNDS.size() : 0;
    Budget limit = effort == Executor.Effort.FULL ? Budget.EXECUTION_STEPS : Budget.CLOSER_STEPS;
    Tried best =
        new Tried(
            new Execution(
                Verdict.undecided(limit, Assumption.UNTRIED_PATHS),
                List.of(),
                Execution.Refutation.NONE,
                null),
            start,
            Set.of());
    Tried doubtful = best;
    Focus focus = start;
    int left = limit.size();
    for (int opened = 0; ; ) {
      Attempt attempt = new Attempt(code, solver, courses, relations, focus, this::changesLocks);
      Search.Result result =
          run(
              attempt,
              best.execution.runs().isEmpty() ? left : Math.min(left, Budget.CLOSER_STEPS.size()));
      left -= attempt.steps();
      if (result == Search.Result.IMPOSSIBLE && !attempt.ignoredChange()) {
        return new Tried(
            new Execution(
                IMPOSSIBLE,
                List.of(),
                attempt.usedKeys()
                    ? Execution.Refutation.BY_KEY
                    : Execution.Refutation.THESE_CHAINS,
                null),
            focus,
            Set.of());
      } else if (result == Search.Result.IMPOSSIBLE) {
        best = doubtful;
        Site doubt = doubtful.execution.doubt();
        // A test in a wrapper raises the same doubt in every caller.
        if (doubt == null
            || focus.watched().equals(focus.frozen())
            || !budgets.allows(Budget.LOOKS_AT_ONE_TEST, unresolved.getOrDefault(doubt, 0) + 1L)) {
          return best;
        }
        focus = focus.watching();
      } else if (result == Search.Result.UNDECIDED
          && !start.opened().isEmpty()
          && focus.opened().containsAll(start.opened())
          && opened > 0) {
        // What was opened for the core only adds paths, if it is the callers that rule the witness
        // out.
        focus = focus.beyond(start);
        left = Math.max(left, Budget.CLOSER_STEPS.size());
      } else if (result == Search.Result.UNDECIDED) {
        Stream.ofNullable(best.execution.doubt())
            .forEach(doubt -> unresolved.merge(doubt, 1, Integer::sum));
        budgets.ranOut(best.execution.runs().isEmpty() ? limit : Budget.CLOSER_STEPS);
        return best;
      } else {
        Gaps gaps = new Gaps(attempt.machine(), code.memory().calls(), courses);
        best =
            new Tried(
                found(attempt, courses, gaps),
                focus,
                gaps.skipped().stream().flatMap(Set::stream).collect(Collectors.toSet()));
        doubtful = gaps.change() == null ? doubtful : best;
        Set<Integer> regions = new HashSet<>(gaps.changedRegions());

        regions.removeAll(focus.frozen());
        if (openings > 0 && !regions.isEmpty()) {
          focus = focus.freezing(regions);
        } else {
          Set<Site> skipped = toOpen(gaps, focus, leftShut);
          if (skipped.isEmpty() || opened++ >= openings) {
            return best;
          }
          focus = focus.opening(skipped);
        }
      }
    }
  }

  /** What a core depends on within itself has had its chance when the core ran alone. */
  private static Set<Site> toOpen(Gaps gaps, Focus focus, Set<Site> leftShut) {
    return gaps.skipped().stream()
        .map(
            sites ->
                sites.stream()
                    .filter(site -> !focus.opened().contains(site) && !leftShut.contains(site))
                    .collect(Collectors.toSet()))
        .filter(sites -> !sites.isEmpty())
        .findFirst()
        .orElse(Set.of());
  }

  private Search.Result run(Attempt attempt, int limit) {
    budgets.requireTime();
    Search.Result result = attempt.run(limit);
    searches++;
    steps += attempt.steps();
    return result;
  }

  private Execution found(Attempt attempt, List<Course> courses, Gaps gaps) {
    Verdict verdict =
        attempt.isUndecided()
            ? Verdict.undecided(Budget.SOLVER_STEPS, Assumption.PATH_CAN_RUN)
            : Verdict.holds();
    verdict = verdict.and(Verdict.assumingIf(gaps.hidesLock(), Assumption.LOST_HOLD));
    Gaps.Change change = gaps.change();
    Site test = gaps.trustingTest();
    if (change != null) {
      Assumption assumption =
          change.byCallee() ? Assumption.CHANGED_BY_CALLEE : Assumption.CHANGED_BY_THREAD;
      verdict =
          verdict.and(
              Verdict.assuming(
                  assumption,
                  assumption
                      .sentence()
                      .replace(
                          "a later test", "the test in " + change.branch().function().name())));
    } else if (test != null) {
      verdict =
          verdict.and(
              Verdict.assuming(
                  Assumption.CALL_RESULT,
                  Assumption.CALL_RESULT.sentence() + ", as " + where(test)));
    }
    return new Execution(
        verdict,
        IntStream.range(0, courses.size())
            .mapToObj(i -> Run.of(code, attempt.machine(), i, courses.get(i)))
            .toList(),
        Execution.Refutation.NONE,
        change == null ? null : change.branch());
  }

  /**
   * Whether a function can return with other locks than it was entered with. Its summary may only
   * fear so.
   */
  private Verdict changesLocks(Global function) {
    // A recursive call is asked about while its own answer is open.
    Verdict known = changingLocks.putIfAbsent(function, Verdict.assuming(Assumption.UNTRIED_PATHS));
    if (known == null) {
      List<HeldSet> effects =
          code.locking().summaries().exits(function).stream()
              .filter(exit -> exit.ending() == Ending.RETURN)
              .map(Exit::property)
              .toList();
      known =
          effects.stream().allMatch(HeldSet::isEmpty)
              ? IMPOSSIBLE
              : effects.stream().noneMatch(HeldSet::isEmpty)
                  ? Verdict.holds()
                  : refine(
                          List.of(
                              Course.changingLocks(code.memory().calls().from(function).get(0))),
                          List.of(),
                          Focus.NONE,
                          Executor.Effort.FULL,
                          Set.of())
                      .execution
                      .verdict();
      changingLocks.put(function, known);
    }
    return known;
  }

  Map<String, Long> counts() {
    Map<String, Long> counts = new LinkedHashMap<>();
    counts.put("executions", searches);
    counts.put("execution steps", steps);
    counts.put("solver queries", solver.queries());
    return counts;
  }

  @Override
  public void close() {
    solver.close();
  }

  private static String where(Site test) {
    Location at = test.location();
    while (at.library() && at.inlinedAt() != null) {
      at = requireNonNull(at.inlinedAt());
    }
    String function = at.function().isEmpty() ? test.function().name() : at.function();
    return (at.line() > 0 ? "at line " + at.line() + " in " : "in ") + function;
  }
}
