package dev.unknot.rules.deadlock;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.refinement.Refiner;
import dev.unknot.evidence.refinement.Ring;
import dev.unknot.evidence.refinement.Waiter;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.model.Role;
import dev.unknot.rules.Check;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Cycles;
import dev.unknot.waitfor.Resource;
import dev.unknot.waitfor.WaitForGraph;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jgrapht.Graph;
import org.jspecify.annotations.Nullable;

/**
 * Reports the rings that have a join, or those that have a wait for a signal: one for each call
 * that blocks with a lock held.
 */
public final class WaitRule implements Check {
  private final Resource.Kind kind;
  private final @Nullable WaitRule earlier;
  private final WaitForGraph graph;
  private final Refiner refiner;
  private final Narrator narrator;
  private final Terms terms;
  private final Faults faults = new Faults();
  private final Map<Object, Integer> refined = new HashMap<>();
  private final Map<Object, Integer> solved = new HashMap<>();
  private final Map<Object, Integer> chosen = new HashMap<>();
  private final Set<Object> abandoned = new HashSet<>();

  /** Rings that an {@code earlier} rule's finding explains are left out. */
  public WaitRule(
      Resource.Kind kind,
      @Nullable WaitRule earlier,
      WaitForGraph graph,
      Refiner refiner,
      Narrator narrator,
      Terms terms) {
    this.kind = kind;
    this.graph = graph;
    this.refiner = refiner;
    this.narrator = narrator;
    this.terms = terms;
    this.earlier = earlier;
  }

  @Override
  public void run() {
    Graph<Resource, Arc> waits = graph.upTo(kind);
    // Rings of two go in the order of the code, callees first, so that a fault is told where it is
    // nearest to its lock.
    Map<Arc, List<List<Arc>>> pairs = new HashMap<>();
    search(
        waits,
        /* longer= */ false,
        cycle -> pairs.computeIfAbsent(cycle.get(0), unused -> new ArrayList<>()).add(cycle));
    waits.edgeSet().forEach(arc -> pairs.getOrDefault(arc, List.of()).forEach(this::check));
    search(waits, /* longer= */ true, this::check);
  }

  private void search(Graph<Resource, Arc> waits, boolean longer, Consumer<List<Arc>> action) {
    for (Cycles component : Cycles.in(waits, kind, terms.budgets())) {
      refiner.search(
          component,
          new Cycles.Visitor() {
            @Override
            public boolean mayContinue(List<Arc> path, Arc next) {
              return longer && !isExplained(next);
            }

            @Override
            public boolean visit(List<Arc> cycle) {
              if (longer == (cycle.size() > 2)) {
                action.accept(causeFirst(cycle));
              }
              return true;
            }
          });
    }
  }

  private boolean isExplained(Arc arc) {
    Object cause = cause(arc);
    return faults.isSettled(cause)
        || abandoned.contains(cause)
        || (earlier != null && earlier.faults.isSettled(cause));
  }

  /** A call that blocks with a lock held, or else what is waited for. */
  private static Object cause(Arc arc) {
    return Objects.requireNonNullElse(arc.waitUnderLock(), arc.to());
  }

  private List<Arc> causeFirst(List<Arc> cycle) {
    List<Arc> rotated = new ArrayList<>(cycle);
    Collections.rotate(
        rotated,
        -cycle.indexOf(
            Collections.min(
                cycle,
                Comparator.comparing((Arc arc) -> arc.waitUnderLock() == null)
                    .thenComparing(arc -> !arc.to().is(kind)))));
    return rotated;
  }

  private void check(List<Arc> cycle) {
    if (cycle.stream().anyMatch(this::isExplained)) {
      return;
    }
    Object cause = cause(cycle.get(0));
    Refiner.Outcome outcome = faults.has(cause) ? refiner.improve(cycle) : refiner.refine(cycle);
    Ring ring = outcome.ring();
    if (ring != null) {
      RingWitness witness = new RingWitness(ring, refiner, narrator, terms);
      faults.add(word(ring, witness), cause, witness.blocked(0).frame());
    }
    if (!faults.isSettled(cause)
        && !(terms.budgets().allows(Budget.RINGS_OF_ONE_WAIT, refined.merge(cause, 1, Integer::sum))
            && terms
                .budgets()
                .allows(Budget.WAIT_CHOICES, chosen.merge(cause, outcome.choices(), Integer::sum))
            && terms
                .budgets()
                .allows(Budget.WAIT_SOLVES, solved.merge(cause, outcome.solved(), Integer::sum)))) {
      abandoned.add(cause);
    }
  }

  private static Finding word(Ring ring, RingWitness witness) {
    Waiter first = ring.waiters().get(0);
    boolean joins = first.wants(Resource.Kind.END);
    String signal = "`" + witness.blocked(0).subject() + "`";
    if (!first.owes(Resource.Kind.LOCK)) {
      return joins
          ? witness.finding(
              witness.thread(0)
                  + " joins "
                  + witness.thread(1)
                  + ", which cannot end before it does",
              "let a thread outside this ring make one of the joins")
          : witness.finding(
              "every thread that could end the wait on " + signal + " is waiting for this one",
              "let one of these threads signal or post before it blocks");
    }
    String lock = "`" + witness.held(0).subject() + "`";
    boolean direct =
        ring.waiters().size() == 2
            || (joins
                && ring.waiters().stream().skip(1).allMatch(one -> one.owes(Resource.Kind.END)));
    if (joins) {
      return witness.finding(
          lock
              + " is held while joining "
              + witness.thread(1)
              + (direct
                  ? ", which cannot end without it"
                  : ", which waits for a thread that needs it"),
          "release " + lock + " before the join");
    }
    String who =
        first.at().primitive().is(Role.BARRIER)
            ? "another thread"
                + (direct ? " needs it to get there" : " is stuck behind it on the way there")
            : "every thread that could end the wait"
                + (direct ? " needs it" : " is stuck behind it");
    return witness.finding(
        lock + " is held while waiting on " + signal + ", and " + who,
        "release " + lock + " before the wait");
  }

  @Override
  public List<Finding> findings() {
    return faults.findings();
  }
}
