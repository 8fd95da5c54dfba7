package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.model.Policy;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.smt.Feasibility;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds acquisitions that go against the order in the configuration, whether or not they close a
 * cycle.
 */
public final class DeclaredOrderCheck implements Check {
  private static final int MAX_CONTEXTS = 8;

  private final Engine engine;
  private final List<Finding> earlier;
  private final Set<String> unknownNames;
  private final Map<String, Predicate<LockId>> declared = new HashMap<>();
  private final Map<LockId, List<String>> namesOfLocks = new HashMap<>();
  private final Set<Policy.Order> orders;
  private final Faults faults = new Faults();

  /** A cycle among the {@code earlier} findings gets a note, in place of a second finding. */
  public DeclaredOrderCheck(Engine engine, List<Finding> earlier, Set<String> unknownNames) {
    this.engine = engine;
    this.earlier = earlier;
    this.unknownNames = unknownNames;
    orders = Set.copyOf(engine.policy().orders());
    orders.stream()
        .flatMap(order -> Stream.of(order.first(), order.second()))
        .forEach(name -> declared.computeIfAbsent(name, engine.names()::meantBy));
  }

  @Override
  public List<Finding> run() {
    if (orders.isEmpty()) {
      return List.of();
    }
    Locking locking = engine.locking();
    Set<LockId> all = locking.all();
    declared.forEach(
        (name, meant) -> {
          if (all.stream().noneMatch(meant)) {
            unknownNames.add(name);
          }
        });
    for (LockDependency edge : locking.edges(LockEvent.Kind.ACQUIRE)) {
      if (locking.events().isFirm(edge.source())
          && !engine.followsLeak(edge)
          && !engine.budgets().timeIsUp()
          && broken(
                  locking.locks().inAnyContext(edge.held().path()),
                  locking.locks().inAnyContext(edge.source().subject()))
              != null) {
        check(edge);
      }
    }
    return faults.findings();
  }

  private List<String> namesOf(LockId id) {
    return namesOfLocks.computeIfAbsent(
        id,
        unused ->
            declared.entrySet().stream()
                .filter(name -> name.getValue().test(id))
                .map(Map.Entry::getKey)
                .sorted()
                .toList());
  }

  private Policy.@Nullable Order broken(List<LockId> held, List<LockId> wanted) {
    return wanted.stream()
        .flatMap(id -> namesOf(id).stream())
        .flatMap(
            first ->
                held.stream()
                    .flatMap(id -> namesOf(id).stream())
                    .map(second -> new Policy.Order(first, second)))
        .filter(orders::contains)
        .findFirst()
        .orElse(null);
  }

  private void check(LockDependency edge) {
    for (Occurrence one : engine.locking().contexts().of(edge).first(MAX_CONTEXTS)) {
      Policy.Order order = broken(one.holding().ids(), one.subject().ids());
      boolean reenters =
          one.holds().stream()
              .anyMatch(
                  lock -> engine.terms().aliases().mustAlias(lock.path(), one.subject().path()));
      if (order == null || reenters) {
        continue;
      }
      Step held = engine.narrator().hold(one, one.holding());
      Step wanted = engine.narrator().event(Step.Action.WAITS, one);
      List<Object> cause = List.of(order, held.frame());
      Feasibility.Answer answer =
          faults.isSettled(cause) ? Feasibility.Answer.INFEASIBLE : engine.feasible(one);
      String declaration =
          "the declared order puts `" + order.first() + "` before `" + order.second() + "`";
      if (!answer.isImpossible() && !notedInCycle(held, wanted, declaration)) {
        faults.add(
            Narrator.finding(
                Rule.DECLARED_ORDER,
                Certainty.of(one).and(Certainty.of(answer)),
                "`"
                    + wanted.subject()
                    + "` is taken under `"
                    + held.subject()
                    + "`, but "
                    + declaration,
                wanted,
                List.of(engine.narrator().story(one, held, wanted)),
                "take `"
                    + wanted.subject()
                    + "` first, or release `"
                    + held.subject()
                    + "` before it"),
            cause);
      }
    }
  }

  private boolean notedInCycle(Step held, Step wanted, String declaration) {
    for (int i = 0; i < earlier.size(); i++) {
      Finding cycle = earlier.get(i);
      if (cycle.rule() == Rule.LOCK_ORDER_CYCLE
          && cycle.confidence() != Confidence.LOW
          && cycle
              .steps()
              .map(Step::frame)
              .toList()
              .containsAll(List.of(held.frame(), wanted.frame()))) {
        earlier.set(i, cycle.notes().contains(declaration) ? cycle : cycle.withNote(declaration));
        return true;
      }
    }
    return false;
  }
}
