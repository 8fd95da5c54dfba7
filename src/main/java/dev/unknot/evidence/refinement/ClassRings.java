package dev.unknot.evidence.refinement;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Premises;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.Execution;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.pointer.Place;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for rings of three or more locks of one class, which the graph has as one arc from a node
 * to itself.
 */
record ClassRings(
    Terms terms,
    MayHappenInParallel parallelism,
    List<Refinement> ofWholeRings,
    PathRefinement paths) {
  /**
   * Two philosophers cannot close the ring of five forks, so more copies of one thread are tried.
   */
  @Nullable Ring ofCopies(List<List<Waiter>> refutedPairs, Arc arc, Candidates candidates) {
    int most = Budget.RING_INSTANCES.size();
    Place place = arc.from().id().place();
    long instances =
        place == null || !terms.memory().pointsTo().isSingle(place.object())
            ? Long.MAX_VALUE
            : place.elements();
    for (Waiter one :
        terms
            .budgets()
            .limit(
                Budget.RING_INSTANCES, refutedPairs.stream().map(pair -> pair.get(0)).distinct())) {
      if (paths.isKnownInfeasible(one)
          || paths.isOrderedByAddress(one.at())
          || paths.execute(new Line(List.of(one, one), true), Executor.Effort.GLANCE).refutation()
              == Execution.Refutation.BY_KEY) {
        continue;
      }
      boolean many = parallelism.overlapsItself(one.thread());
      List<Waiter> peers =
          many
              ? Collections.nCopies(most, one)
              : candidates.first(Budget.CALLING_CONTEXTS.size()).stream()
                  .filter(other -> other.at().trace().calls().equals(one.at().trace().calls()))
                  .toList();
      for (int size = 3; size <= Math.min(Math.min(instances, most), peers.size()); size++) {
        Line line = new Line(peers.subList(0, size), true);
        Verdict verdict = judge(line);
        Execution ring =
            verdict.isRefuted()
                ? null
                : paths.execute(
                    line, verdict.isLow() ? Executor.Effort.GLANCE : Executor.Effort.FULL);
        if (ring != null && !ring.isRefuted()) {
          return new Ring(line.waiters(), verdict.and(ring.verdict()), ring.runs());
        }
      }
      if (many
          && one.at().subject().path().base().is(Term.Kind.INDEX)
          && !terms.budgets().allows(Budget.RING_INSTANCES, instances)
          && !paths
              .execute(new Line(List.of(one, one, one), false), Executor.Effort.GLANCE)
              .isRefuted()) {
        return new Ring(
            List.of(one, one),
            judge(new Line(List.of(one, one), true))
                .and(Verdict.undecided(Budget.RING_INSTANCES, Assumption.LONG_RING)),
            List.of());
      }
    }
    return null;
  }

  private Verdict judge(Line ring) {
    return ofWholeRings.stream()
        .map(refinement -> refinement.judge(ring))
        .reduce(Premises.of(ring.last().at()), Verdict::and);
  }

  /** The size of the largest ring to try among the elements of an array that constants name. */
  long namedElements(Candidates candidates) {
    MustAlias sameness = new MustAlias(terms);
    return terms
        .budgets()
        .limit(
            Budget.RING_INSTANCES,
            candidates.first(2 * Budget.RING_INSTANCES.size()).stream()
                .flatMap(one -> Stream.ofNullable(sameness.onlyPlace(one.at().holding())))
                .distinct())
        .size();
  }
}
