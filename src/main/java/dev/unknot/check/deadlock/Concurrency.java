package dev.unknot.check.deadlock;

import dev.unknot.check.Certainty;
import dev.unknot.check.Engine;
import dev.unknot.check.LockNames;
import dev.unknot.check.Sameness;
import dev.unknot.lock.LockId;
import dev.unknot.lock.Occurrence;
import dev.unknot.path.Term;
import dev.unknot.thread.Parallelism;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Can the threads be at these places at once? A spawn, a join or a common gate lock keeps them
 * apart.
 */
final class Concurrency implements Refinement {
  private final Parallelism parallelism;
  private final Sameness sameness;
  private final LockNames names;

  Concurrency(Engine engine) {
    parallelism = engine.parallelism();
    sameness = new Sameness(engine.terms());
    names = engine.names();
  }

  @Override
  public String name() {
    return "concurrency";
  }

  @Override
  public @Nullable Certainty judge(List<Occurrence> ring, boolean closed) {
    Occurrence last = ring.get(ring.size() - 1);
    if (!ring.subList(0, ring.size() - 1).stream().allMatch(other -> mayCoincide(other, last))) {
      return null;
    }
    Certainty certainty = Certainty.HIGH;
    for (Link link : Refinement.newLinks(ring, closed)) {
      Term wanted = link.waiter().subject().path();
      Term held = link.holder().holding().path();
      if (anyGates(
          link.waiter(),
          link.holder(),
          (one, other) ->
              LockId.mayAlias(one.ids(), other.ids())
                  && Sameness.follows(one.path(), other.path(), wanted, held))) {
        return null;
      }
      if (!wanted.root().is(Term.Kind.GLOBAL)
          && anyGates(
              link.waiter(), link.holder(), (one, other) -> isLikelyGate(link, one, other))) {
        certainty =
            Certainty.low(
                "both threads hold a lock of one kind, which keeps them apart if it is the same object");
      }
    }
    return certainty;
  }

  @Override
  public String why(List<Occurrence> ring) {
    Occurrence last = ring.get(ring.size() - 1);
    List<Occurrence> others = ring.subList(0, ring.size() - 1);
    if (others.stream()
        .anyMatch(other -> !parallelism.mayOverlap(other.position(), last.position()))) {
      return "the threads are never there at once, because a spawn or a join lies between them";
    }
    return last.holds().stream()
        .filter(
            gate ->
                others.stream()
                    .flatMap(other -> other.holds().stream())
                    .anyMatch(held -> LockId.mayAlias(gate.ids(), held.ids())))
        .map(
            gate ->
                "both threads hold `" + names.of(gate.ids().get(0)) + "`, which keeps them apart")
        .findFirst()
        .orElse("both threads hold one more lock, which keeps them apart");
  }

  /** Whether two threads can be at their occurrences together. */
  boolean mayCoincide(Occurrence first, Occurrence second) {
    return !anyGates(
            first,
            second,
            (one, other) -> sameness.same(first.thread(), one, second.thread(), other))
        && parallelism.mayOverlap(first.position(), second.position());
  }

  private static boolean anyGates(
      Occurrence first, Occurrence second, BiPredicate<Occurrence.Lock, Occurrence.Lock> same) {
    for (Occurrence.Lock one : first.holds()) {
      for (Occurrence.Lock other : second.holds()) {
        if (one.mode().excludes(other.mode()) && same.test(one, other)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether two locks outside the ring may well be one, as the lock of a common owner is. */
  private static boolean isLikelyGate(Link link, Occurrence.Lock one, Occurrence.Lock other) {
    return !LockId.mayAlias(one.ids(), link.waiter().holding().ids())
        && !LockId.mayAlias(one.ids(), link.waiter().subject().ids())
        && !one.path().base().is(Term.Kind.INDEX)
        && LockId.mayAlias(one.ids(), other.ids());
  }
}
