package dev.unknot.evidence.refinement;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.waitfor.Edge;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks for one choice of contexts for a cycle's arcs that passes every refinement. */
final class RingSearch {
  /**
   * Contexts tried for each arc. The first few nearly always decide, so the rest are found only
   * then.
   */
  private static final int[] WIDTHS = {2, 16, Budget.CALLING_CONTEXTS.size()};

  private final List<Refinement> refinements;
  private final PathRefinement paths;
  private final List<Candidates> arcs;
  private final boolean firmOnly;
  private final Budgets budgets;
  private final Set<List<Waiter>> closed = new HashSet<>();
  private final List<List<Waiter>> refutedByPaths = new ArrayList<>();
  private @Nullable Ring best;
  private @Nullable Verdict refutation;
  private int furthest;
  private int choices;
  private int solved;
  private int doubtful;
  private int doubtfulSolved;

  /**
   * The last refinement is {@code paths}. With {@code firmOnly}, a ring of low confidence is of no
   * use.
   */
  RingSearch(
      List<Refinement> refinements,
      PathRefinement paths,
      List<Candidates> arcs,
      boolean firmOnly,
      Budgets budgets) {
    this.refinements = refinements;
    this.paths = paths;
    this.arcs = arcs;
    this.firmOnly = firmOnly;
    this.budgets = budgets;
  }

  @Nullable Ring run() {
    return run((position, waiter) -> true);
  }

  /** The same, among the waiters that are {@code admitted} at each position. */
  @Nullable Ring run(BiPredicate<Integer, Waiter> admitted) {
    for (int width : WIDTHS) {
      List<List<Waiter>> options = new ArrayList<>();
      for (Candidates arc : arcs) {
        if (arc.first(width).isEmpty()) {
          return null;
        }
        int position = options.size();
        options.add(
            arc.first(width).stream().filter(waiter -> admitted.test(position, waiter)).toList());
      }
      if (width > WIDTHS[0] && arcs.size() > 1) {
        // Another place is a likelier witness than a remote way to the same place.
        choose(
            options.stream().map(RingSearch::firstOfEachEdge).toList(),
            new ArrayList<>(),
            Verdict.holds());
      }
      choose(options, new ArrayList<>(), Verdict.holds());
      if (isDone() || arcs.stream().allMatch(arc -> arc.first(width + 1).size() <= width)) {
        break;
      }
    }
    if (!isFirm()) {
      Stream.ofNullable(spent()).forEach(budgets::ranOut);
    }
    return best;
  }

  private static List<Waiter> firstOfEachEdge(List<Waiter> waiters) {
    Set<Edge> seen = new HashSet<>();
    return waiters.stream().filter(waiter -> seen.add(waiter.edge())).toList();
  }

  private boolean isFirm() {
    return best != null && !best.verdict().isLow();
  }

  private boolean isDone() {
    return isFirm() || spent() != null;
  }

  private @Nullable Budget spent() {
    Budget solves = arcs.size() == 1 ? Budget.RELOCK_SOLVES : Budget.RING_SOLVES;
    if (choices >= Budget.RING_CHOICES.size()) {
      return Budget.RING_CHOICES;
    }
    return solved >= solves.size()
        ? solves
        : doubtful >= Budget.DOUBTFUL_RINGS.size() ? Budget.DOUBTFUL_RINGS : null;
  }

  private void choose(List<List<Waiter>> options, List<Waiter> line, Verdict before) {
    budgets.requireTime();
    boolean closes = line.size() == options.size() - 1;
    for (Waiter option : options.get(line.size())) {
      if (isDone()) {
        return;
      }
      choices++;
      line.add(option);
      Verdict verdict =
          closes && !closed.add(List.copyOf(line)) ? null : judge(new Line(line, closes), before);
      if (verdict != null && !closes) {
        choose(options, line, verdict);
      } else if (verdict != null) {
        doubtful++;
        best =
            best == null || !verdict.isLow()
                ? new Ring(
                    List.copyOf(line),
                    verdict,
                    paths.execute(new Line(line, true), Executor.Effort.GLANCE).runs())
                : best;
      }
      line.remove(line.size() - 1);
    }
  }

  /** Asks the refinements in their order, and gives null if the line is refuted or of no use. */
  private @Nullable Verdict judge(Line line, Verdict before) {
    Verdict verdict = before;
    for (int i = 0; i < refinements.size(); i++) {
      boolean solves =
          line.closed() && i == refinements.size() - 1 && !paths.isKnownInfeasible(line);

      solved += solves ? 1 : 0;
      doubtfulSolved += solves && verdict.isLow() ? 1 : 0;
      verdict =
          verdict.and(
              solves && verdict.isLow()
                  ? paths.judge(line, Executor.Effort.GLANCE)
                  : refinements.get(i).judge(line));
      if (verdict.isRefuted()) {
        refutation = i > furthest || refutation == null ? verdict : refutation;
        furthest = Math.max(furthest, i);
        if (solves) {
          refutedByPaths.add(List.copyOf(line.waiters()));
        }
        return null;
      }
      if (verdict.isLow()
          && (best != null
              || firmOnly
              || (!solves && !budgets.allows(Budget.DOUBTFUL_SOLVES, doubtfulSolved + 1L)))) {
        doubtful++;
        return null;
      }
    }
    return verdict;
  }

  /** The last refinement that had to be asked. */
  Refinement decidedBy() {
    return refinements.get(furthest);
  }

  /** Why no ring was found. */
  String why() {
    return refutation instanceof Verdict.Refuted refuted
        ? refuted.reason()
        : "no thread takes one of these pairs in this order, once arguments and held locks are known";
  }

  int choices() {
    return choices;
  }

  int solved() {
    return solved;
  }

  /** The rings that passed every refinement but the path conditions. */
  List<List<Waiter>> refutedByPaths() {
    return refutedByPaths;
  }

  /** How well the choices that were tried stand for all. */
  Completeness completeness() {
    if (arcs.stream()
        .anyMatch(arc -> arc.first(1).isEmpty() && arc.completeness(1) != Completeness.PARTIAL)) {
      return Completeness.EXHAUSTIVE;
    }
    return spent() != null
        ? Completeness.PARTIAL
        : arcs.stream()
            .map(arc -> arc.completeness(Budget.CALLING_CONTEXTS.size()))
            .reduce(Completeness.EXHAUSTIVE, Completeness::atMost);
  }
}
