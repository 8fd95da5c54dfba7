package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockNames;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Resource;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Can the threads be at these places at once? A spawn, a join or a common gate lock keeps them
 * apart.
 */
final class ConcurrencyRefinement implements Refinement {
  private final MayHappenInParallel parallelism;
  private final MustAlias sameness;
  private final LockNames names;

  ConcurrencyRefinement(Terms terms, MayHappenInParallel parallelism, LockNames names) {
    this.parallelism = parallelism;
    this.names = names;
    sameness = new MustAlias(terms);
  }

  @Override
  public String name() {
    return "concurrency";
  }

  @Override
  public Verdict judge(Line line) {
    Verdict verdict = Verdict.holds();
    for (int i = 0; i < line.earlier().size() && !verdict.isRefuted(); i++) {
      verdict = coincide(line.waiters().get(i).at(), line.last().at());
    }
    for (Line.Link link :
        line.isRelock() || verdict.isRefuted() ? List.<Line.Link>of() : line.newLinks()) {
      verdict = link.isOn(Resource.Kind.LOCK) ? verdict.and(gatesOfOneObject(link)) : verdict;
    }
    return verdict;
  }

  boolean mayCoincide(Occurrence first, Occurrence second) {
    return !coincide(first, second).isRefuted();
  }

  private Verdict coincide(Occurrence first, Occurrence second) {
    Occurrence.Lock gate =
        gate(
            first,
            second,
            (one, other) -> sameness.same(first.thread(), one, second.thread(), other));
    if (gate != null) {
      return keptApartBy(gate);
    }
    return parallelism.mayOverlap(first.position(), second.position())
        ? Verdict.holds()
        : new Verdict.Refuted(
            "the threads are never there at once, because a spawn or a join lies between them");
  }

  /**
   * A link makes two threads' locks one, and with them the locks that are reached from those alike.
   */
  private Verdict gatesOfOneObject(Line.Link link) {
    Term wanted = link.wanted().path();
    Occurrence waiter = link.waiter().at();
    Occurrence holder = link.debtor().at();
    if (parallelism
        .markers()
        .areOneThread(
            waiter.thread(),
            holder.thread(),
            (one, other) -> MustAlias.follows(one, other, wanted, link.held().path()))) {
      return new Verdict.Refuted("an object starts only one such thread at a time");
    }
    Occurrence.Lock gate =
        gate(
            waiter,
            holder,
            (one, other) ->
                LockId.mayAlias(one.ids(), other.ids())
                    && MustAlias.follows(one.path(), other.path(), wanted, link.held().path()));
    return gate != null
        ? keptApartBy(gate)
        : Verdict.assumingIf(
            link.waiter().arc().isNesting()
                && !wanted.root().is(Term.Kind.GLOBAL)
                && gate(waiter, holder, (one, other) -> isLikelyGate(waiter, one, other)) != null,
            Assumption.NO_COMMON_GATE);
  }

  private Verdict keptApartBy(Occurrence.Lock gate) {
    return new Verdict.Refuted(
        "both threads hold "
            + (gate.ids().isEmpty() ? "one more lock" : "`" + names.of(gate.ids().get(0)) + "`")
            + ", which keeps them apart");
  }

  private static Occurrence.@Nullable Lock gate(
      Occurrence first, Occurrence second, BiPredicate<Occurrence.Lock, Occurrence.Lock> same) {
    for (Occurrence.Lock one : first.holds()) {
      for (Occurrence.Lock other : second.holds()) {
        if (one.mode().excludes(other.mode()) && same.test(one, other)) {
          return other;
        }
      }
    }
    return null;
  }

  /** Whether two locks outside the ring may well be one, as the lock of a common owner is. */
  private static boolean isLikelyGate(
      Occurrence waiter, Occurrence.Lock one, Occurrence.Lock other) {
    return !LockId.mayAlias(one.ids(), waiter.holding().ids())
        && !LockId.mayAlias(one.ids(), waiter.subject().ids())
        && !one.path().base().is(Term.Kind.INDEX)
        && LockId.mayAlias(one.ids(), other.ids());
  }
}
