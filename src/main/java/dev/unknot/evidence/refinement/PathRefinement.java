package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.Verdict;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.waitfor.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Can the path conditions hold together, with each thread's wanted lock the next one's held lock?
 */
final class PathRefinement implements Refinement {
  private final Feasibility feasibility;
  private final Locking locking;
  private final Relocks relocks;
  private final Map<Occurrence, Feasibility.Answer> alone = new HashMap<>();

  PathRefinement(Feasibility feasibility, Locking locking, Relocks relocks) {
    this.feasibility = feasibility;
    this.locking = locking;
    this.relocks = relocks;
  }

  @Override
  public String name() {
    return "paths";
  }

  @Override
  public Verdict judge(Line line) {
    if (line.waiters().stream().anyMatch(this::isKnownInfeasible)) {
      return Verdict.of(Feasibility.Answer.INFEASIBLE);
    }
    Feasibility.Answer answer = line.closed() ? solve(line) : Feasibility.Answer.FEASIBLE;
    if (answer.isImpossible() && !line.isRelock()) {
      // Finding the one to blame spares the rings that it would still be tried in.
      line.occurrences()
          .forEach(one -> alone.computeIfAbsent(one, unused -> solve(List.of(one), List.of())));
    }
    return Verdict.of(answer);
  }

  boolean isKnownInfeasible(Waiter waiter) {
    return alone.getOrDefault(waiter.at(), Feasibility.Answer.FEASIBLE).isImpossible();
  }

  /** In a line that is not closed, what the last one waits for is left open. */
  Feasibility.Answer solve(Line line) {
    List<Occurrence> ring = line.occurrences();
    List<Scenario.Relation> relations = new ArrayList<>();
    for (int i = 0; i < ring.size() - (line.closed() ? 0 : 1); i++) {
      int next = (i + 1) % ring.size();
      Occurrence one = ring.get(i);
      if (line.waiters().get(i).wants(Resource.Kind.LOCK)) {
        relations.add(
            new Scenario.Relation(
                Routes.subject(one, i), Scenario.Kind.SAME, Routes.held(ring.get(next), next)));
      }
      if (line.isRelock()) {
        relations.addAll(relocks.distinctions(one));
      } else if (line.waiters().get(i).arc().isNesting()
          && LockId.mayAlias(one.subject().ids(), one.holding().ids())) {
        relations.add(
            new Scenario.Relation(
                Routes.subject(one, i), Scenario.Kind.DIFFERENT, Routes.held(one, i)));
      }
    }
    return solve(ring, relations);
  }

  private Feasibility.Answer solve(List<Occurrence> together, List<Scenario.Relation> relations) {
    return feasibility.check(Routes.together(together, relations, locking));
  }

  /**
   * Whether an occurrence always goes from a lower address to a higher one, or always the other
   * way.
   */
  boolean isOrderedByAddress(Occurrence occurrence) {
    Scenario.Operand held = Routes.held(occurrence, 0);
    Scenario.Operand wanted = Routes.subject(occurrence, 0);
    return Stream.of(
            new Scenario.Relation(held, Scenario.Kind.ABOVE, wanted),
            new Scenario.Relation(wanted, Scenario.Kind.ABOVE, held))
        .anyMatch(relation -> solve(List.of(occurrence), List.of(relation)).isImpossible());
  }

  /**
   * Whether the functions that hold the locks rule the ring out by themselves, in every context.
   */
  boolean isRuledOutLocally(List<LockDependency> edges) {
    List<Scenario.Relation> relations = new ArrayList<>();
    for (int i = 0; i < edges.size(); i++) {
      int next = (i + 1) % edges.size();
      Scenario.Operand wanted = new Scenario.Operand(i, 0, edges.get(i).source().address());
      relations.add(
          new Scenario.Relation(
              wanted,
              Scenario.Kind.SAME,
              new Scenario.Operand(next, 0, edges.get(next).held().address())));
      relations.add(
          new Scenario.Relation(
              wanted,
              Scenario.Kind.DIFFERENT,
              new Scenario.Operand(i, 0, edges.get(i).held().address())));
    }
    return feasibility
        .check(
            new Scenario(
                edges.stream().map(edge -> Routes.shared(edge, locking)).toList(), relations))
        .isImpossible();
  }
}
