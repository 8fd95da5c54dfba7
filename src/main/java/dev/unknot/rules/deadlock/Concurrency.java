package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockNames;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.evidence.Certainty;
import dev.unknot.rules.Engine;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Can the threads be at these places at once? A spawn, a join or a common gate lock keeps them
 * apart.
 */
final class Concurrency implements Refinement {
  private final MayHappenInParallel parallelism;
  private final MustAlias sameness;
  private final LockNames names;

  Concurrency(Engine engine) {
    parallelism = engine.parallelism();
    sameness = new MustAlias(engine.terms());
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
                  && MustAlias.follows(one.path(), other.path(), wanted, held))) {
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
