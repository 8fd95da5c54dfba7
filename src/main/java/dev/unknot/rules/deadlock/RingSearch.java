package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.evidence.Certainty;
import dev.unknot.rules.Engine;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks for one choice of contexts for a cycle's arcs that passes every refinement. */
final class RingSearch {
  /**
   * Contexts tried for each arc. The first few nearly always decide, so the rest are found only
   * then.
   */
  private static final int[] WIDTHS = {2, 16, RingSearch.MAX_WIDTH};

  static final int MAX_WIDTH = 160;

  /** Choices, and among them solver calls, that one cycle may cost. */
  private static final int MAX_CHOICES = 16_000;

  private static final int MAX_SOLVED = 24;

  /** Once a doubtful ring is in hand, a firmer one is looked for only this much longer. */
  private static final int MAX_DOUBTFUL = 300;

  private final List<Refinement> refinements;
  private final PathConditions paths;
  private final Engine engine;
  private final List<Candidates> arcs;
  private final Set<List<Occurrence>> closed = new HashSet<>();
  private final List<List<Occurrence>> refutedByPaths = new ArrayList<>();
  private @Nullable Ring best;
  private List<Occurrence> refuted = List.of();
  private int furthest;
  private int choices;
  private int solved;
  private int doubtful;

  /** The last refinement is {@code paths}. */
  RingSearch(
      Engine engine, List<Refinement> refinements, PathConditions paths, List<Candidates> arcs) {
    this.engine = engine;
    this.refinements = refinements;
    this.paths = paths;
    this.arcs = arcs;
  }

  @Nullable Ring run() {
    for (int width : WIDTHS) {
      List<List<Occurrence>> options = new ArrayList<>();
      for (Candidates arc : arcs) {
        options.add(arc.first(width));
        if (options.get(options.size() - 1).isEmpty()) {
          return null;
        }
      }
      choose(options, new ArrayList<>(), Certainty.HIGH);
      if (isDone() || arcs.stream().allMatch(arc -> arc.first(width + 1).size() <= width)) {
        break;
      }
    }
    return best;
  }

  private boolean isDone() {
    return (best != null && !best.certainty().isLow()) || doubtful >= MAX_DOUBTFUL || ranOut();
  }

  private boolean ranOut() {
    return choices >= MAX_CHOICES || solved >= MAX_SOLVED || engine.budgets().timeIsUp();
  }

  private void choose(List<List<Occurrence>> options, List<Occurrence> ring, Certainty before) {
    boolean closes = ring.size() == options.size() - 1;
    for (Occurrence option : options.get(ring.size())) {
      if (isDone()) {
        return;
      }
      choices++;
      ring.add(option);
      Certainty certainty =
          closes && !closed.add(List.copyOf(ring)) ? null : judge(ring, closes, before);
      if (certainty != null && !closes) {
        choose(options, ring, certainty);
      } else if (certainty != null) {
        doubtful++;
        best = best == null || !certainty.isLow() ? new Ring(List.copyOf(ring), certainty) : best;
      }
      ring.remove(ring.size() - 1);
    }
  }

  private @Nullable Certainty judge(List<Occurrence> ring, boolean closes, Certainty before) {
    Certainty certainty = before;
    for (int i = 0; i < refinements.size(); i++) {
      boolean solves =
          closes
              && i == refinements.size() - 1
              && ring.stream().noneMatch(paths::isKnownInfeasible);
      if (solves && certainty.isLow()) {
        return certainty; // The solver could not raise it, and refuting it would prove nothing of
        // the rest.
      }
      solved += solves ? 1 : 0;
      Certainty verdict = refinements.get(i).judge(ring, closes);
      if (verdict == null) {
        refuted = i > furthest || refuted.isEmpty() ? List.copyOf(ring) : refuted;
        furthest = Math.max(furthest, i);
        if (solves) {
          refutedByPaths.add(List.copyOf(ring));
        }
        return null;
      }
      certainty = certainty.and(verdict);
      if (best != null && certainty.isLow()) {
        doubtful++;
        return null;
      }
    }
    return certainty;
  }

  /** The last refinement that had to be asked. */
  Refinement decidedBy() {
    return refinements.get(furthest);
  }

  /** Why no ring was found. */
  String why() {
    return refuted.isEmpty()
        ? "no thread takes one of these pairs in this order, once arguments and held locks are known"
        : decidedBy().why(refuted);
  }

  /** The rings that passed every refinement but the path conditions. */
  List<List<Occurrence>> refutedByPaths() {
    return refutedByPaths;
  }

  /** Whether finding no ring shows that there is none. */
  boolean isProof() {

    Completeness seen =
        arcs.stream()
            .map(arc -> arc.completeness(MAX_WIDTH))
            .reduce(Completeness.EXHAUSTIVE, Completeness::atMost);
    if (arcs.stream()
        .anyMatch(arc -> arc.first(1).isEmpty() && arc.completeness(1) != Completeness.PARTIAL)) {
      return true;
    }
    return !ranOut()
        && seen != Completeness.PARTIAL
        && (seen == Completeness.EXHAUSTIVE
            || refutedByPaths.stream()
                .map(
                    ring ->
                        IntStream.range(0, ring.size())
                            .mapToObj(i -> arcs.get(i).edgeOf(ring.get(i)))
                            .toList())
                .distinct()
                .allMatch(paths::isRuledOutLocally));
  }
}
