package dev.unknot.evidence.refinement;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.waitfor.Resource;
import dev.unknot.waitfor.Wakers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Is every thread that could end a wait stuck behind the ring? One that is free is enough to break
 * it.
 */
final class WakerRefinement implements Refinement {
  private static final Verdict WOKEN =
      new Verdict.Refuted("another thread can end the wait, or has done so");

  private final Wakers wakers;
  private final Locking locking;
  private final MayHappenInParallel parallelism;
  private final ConcurrencyRefinement concurrency;
  private final ObjectRefinement objects;
  private final JoinedThreads joined;
  private final Budgets budgets;
  private final Map<List<?>, Verdict> known = new HashMap<>();
  private final Map<List<LockId>, Occurrence> lastFree = new HashMap<>();
  private final Map<List<?>, Boolean> passesWake = new HashMap<>();
  private final Map<Object, Long> work = new HashMap<>();

  WakerRefinement(
      Wakers wakers,
      Locking locking,
      MayHappenInParallel parallelism,
      ConcurrencyRefinement concurrency,
      ObjectRefinement objects,
      JoinedThreads joined,
      Budgets budgets) {
    this.wakers = wakers;
    this.locking = locking;
    this.parallelism = parallelism;
    this.concurrency = concurrency;
    this.objects = objects;
    this.joined = joined;
    this.budgets = budgets;
  }

  @Override
  public String name() {
    return "wakers";
  }

  @Override
  public Verdict judge(Line line) {
    if (line.last().wants(Resource.Kind.SIGNAL)
        && !line.last().owes(Resource.Kind.LOCK)
        && !needsWake(line.last().at())) {
      return WOKEN;
    }
    Verdict verdict = Verdict.holds();
    for (Waiter sleeper : line.closed() ? line.waiters() : List.<Waiter>of()) {
      // A barrier needs every thread, so the one in the ring is enough.
      if (!verdict.isRefuted()
          && sleeper.wants(Resource.Kind.SIGNAL)
          && !sleeper.at().primitive().is(Role.BARRIER)) {
        List<?> debts =
            line.waiters().stream()
                .map(one -> one.owes(Resource.Kind.LOCK) ? one.at() : one.arc().from())
                .toList();
        verdict =
            isWokenByRing(sleeper, line.waiters())
                ? WOKEN
                : verdict.and(
                    known.computeIfAbsent(
                        List.of(sleeper.at(), debts), unused -> judge(sleeper, line.waiters())));
      }
    }
    return verdict;
  }

  /**
   * Semaphores that start with permits are how threads take turns, and a barrier's count is not
   * known.
   */
  private boolean needsWake(Occurrence sleep) {
    return sleep.primitive().is(Role.WAIT)
        || (sleep.primitive().is(Role.SEMAPHORE_WAIT)
            && sleep.subject().ids().stream().allMatch(locking.kinds()::startsEmpty));
  }

  /** Whether a third thread of the ring passes a wake on the way to where it blocks. */
  private boolean isWokenByRing(Waiter sleeper, List<Waiter> ring) {
    List<LockId> signal = sleeper.at().subject().ids();
    return ring.stream()
        .filter(one -> !one.equals(sleeper) && !one.arc().from().equals(sleeper.arc().to()))
        .anyMatch(
            one ->
                passesWake.computeIfAbsent(
                    List.of(one.at(), signal),
                    unused ->
                        wakers.of(signal).all().stream()
                            .anyMatch(
                                wake ->
                                    wake.thread().equals(one.thread())
                                        && comesFirst(wake, one.at()))));
  }

  private Verdict judge(Waiter sleeper, List<Waiter> ring) {
    List<LockId> signal = sleeper.at().subject().ids();
    Wakers.Wakes wakes = wakers.of(signal);
    Object wait = Objects.requireNonNullElse(sleeper.arc().waitUnderLock(), signal);
    // The waker that was free for the last sleeper most likely is for this one too.
    Occurrence likely = lastFree.get(signal);
    if (likely != null && isFree(likely, sleeper.at(), ring)) {
      return WOKEN;
    }
    for (Occurrence wake : wakes.all()) {
      if (!budgets.allows(Budget.WAKER_WORK, work.getOrDefault(wait, 0L))) {
        return Verdict.undecided(Budget.WAKER_WORK, Assumption.UNTRIED_WAKERS);
      }
      long before = locking.contexts().work();
      boolean free = isFree(wake, sleeper.at(), ring);
      work.merge(wait, locking.contexts().work() - before, Long::sum);
      if (free) {
        lastFree.put(signal, wake);
        return WOKEN;
      }
    }
    return wakes.completeness() == Completeness.PARTIAL
        ? Verdict.undecided(Budget.WAKERS, Assumption.UNTRIED_WAKERS)
        : Verdict.holds();
  }

  private boolean isFree(Occurrence wake, Occurrence sleep, List<Waiter> ring) {
    // A semaphore keeps a post that came before the wait; a condition forgets a signal.
    boolean remembers = sleep.primitive().is(Role.SEMAPHORE_WAIT);
    if (wake.thread().equals(sleep.thread()) && !parallelism.overlapsItself(sleep.thread())) {
      return remembers && comesFirst(wake, sleep);
    }
    boolean counts =
        parallelism.mayOverlap(sleep.position(), wake.position())
            || (remembers
                && (wake.thread().equals(sleep.thread())
                    || !parallelism.mayRunAt(sleep.thread(), wake.position())
                    || !parallelism.mayRunAt(wake.thread(), sleep.position())));
    return counts && ring.stream().noneMatch(debtor -> isStuckBehind(debtor, wake));
  }

  private boolean isStuckBehind(Waiter debtor, Occurrence wake) {
    Resource owed = debtor.arc().from();
    return switch (owed.kind()) {
      case LOCK ->
          wakers
              .blockers(
                  wake,
                  source ->
                      source.kind() == LockEvent.Kind.ACQUIRE
                          && source.mode().excludes(debtor.at().holding().mode())
                          && mayBe(source, debtor.at().holding().ids()))
              .anyMatch(
                  one ->
                      objects.stopsWaker(one, wake, debtor)
                          && concurrency.mayCoincide(debtor.at(), one));
      case END ->
          wakers
              .blockers(wake, source -> source.kind() == LockEvent.Kind.JOIN)
              .anyMatch(join -> joined.of(join).equals(List.of(debtor.thread())));
      case SIGNAL ->
          wakers
              .blockers(
                  wake,
                  source -> source.kind() == LockEvent.Kind.SLEEP && mayBe(source, owed.ids()))
              .anyMatch(one -> needsWake(one) && one.subject().ids().equals(owed.ids()));
    };
  }

  private boolean mayBe(EventSite source, List<LockId> ids) {
    return LockId.mayAlias(locking.locks().inAnyContext(source.subject()), ids);
  }

  /** Whether one event of a thread comes before another in the code. */
  private static boolean comesFirst(Occurrence first, Occurrence second) {
    List<Call> one = first.trace().calls();
    List<Call> other = second.trace().calls();
    for (int i = 0; i < Math.min(one.size(), other.size()); i++) {
      if (!one.get(i).equals(other.get(i))) {
        return one.get(i).site().value() < other.get(i).site().value();
      }
    }
    return false;
  }
}
