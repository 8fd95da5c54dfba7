package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.Certainty;
import dev.unknot.rules.Engine;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.smt.Route;
import dev.unknot.symbolic.smt.Scenario;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Can the path conditions hold together, with each thread's wanted lock the next one's held lock?
 */
final class PathConditions implements Refinement {
  private final Engine engine;
  private final Map<Occurrence, Feasibility.Answer> alone = new HashMap<>();

  PathConditions(Engine engine) {
    this.engine = engine;
  }

  @Override
  public String name() {
    return "paths";
  }

  @Override
  public @Nullable Certainty judge(List<Occurrence> ring, boolean closed) {
    if (ring.stream().anyMatch(this::isKnownInfeasible)) {
      return null;
    }
    Feasibility.Answer answer = closed ? check(ring) : Feasibility.Answer.FEASIBLE;
    if (answer.isImpossible()) {
      // Finding the one to blame spares the rings that it would still be tried in.
      ring.forEach(one -> alone.computeIfAbsent(one, engine::feasible));
      return null;
    }
    return Certainty.of(answer);
  }

  boolean isKnownInfeasible(Occurrence occurrence) {
    return alone.getOrDefault(occurrence, Feasibility.Answer.FEASIBLE).isImpossible();
  }

  Feasibility.Answer check(List<Occurrence> ring) {
    return check(ring, ring.size());
  }

  /**
   * Whether the occurrences can wait for each other in a line, with the last one's lock left open.
   */
  boolean canQueue(List<Occurrence> line) {
    return !check(line, line.size() - 1).isImpossible();
  }

  private Feasibility.Answer check(List<Occurrence> ring, int links) {
    List<Scenario.Relation> relations = new ArrayList<>();
    for (int i = 0; i < links; i++) {
      int next = (i + 1) % ring.size();
      Occurrence one = ring.get(i);
      relations.add(
          new Scenario.Relation(
              Routes.subject(one, i), Scenario.Kind.SAME, Routes.held(ring.get(next), next)));
      if (LockId.mayAlias(one.subject().ids(), one.holding().ids())) {
        relations.add(
            new Scenario.Relation(
                Routes.subject(one, i), Scenario.Kind.DIFFERENT, Routes.held(one, i)));
      }
    }
    return engine
        .feasibility()
        .check(
            new Scenario(
                ring.stream().map(one -> Routes.of(one, engine.locking())).toList(), relations));
  }

  /**
   * Whether an occurrence always goes from a lower address to a higher one, or always the other
   * way.
   */
  boolean isOrderedByAddress(Occurrence occurrence) {
    List<Route> route = List.of(Routes.of(occurrence, engine.locking()));
    Scenario.Operand held = Routes.held(occurrence, 0);
    Scenario.Operand wanted = Routes.subject(occurrence, 0);
    return Stream.of(
            new Scenario.Relation(held, Scenario.Kind.ABOVE, wanted),
            new Scenario.Relation(wanted, Scenario.Kind.ABOVE, held))
        .anyMatch(
            relation ->
                engine.feasibility().check(new Scenario(route, List.of(relation))).isImpossible());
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
    return engine
        .feasibility()
        .check(
            new Scenario(
                edges.stream().map(edge -> Routes.shared(edge, engine.locking())).toList(),
                relations))
        .isImpossible();
  }

  @Override
  public String why(List<Occurrence> ring) {
    return "the conditions of the paths cannot hold together, as when locks are ordered by address, id or index";
  }
}
