package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds waits that hold a lock which every thread that could end the wait needs first. */
public final class WaitCheck implements Check {
  private static final int MAX_CONTEXTS = 8;

  /** With more ways to be woken than this, some way is taken to be free. */
  private static final int MAX_WAKERS = 200;

  private static final int MAX_DEPTH = 6;

  /** Chains of calls that are tried for the wakers of one wait in the code. */
  private static final int MAX_WORK = 3_000;

  /** A thread that would wake the sleeper, and where it blocks before it can. */
  private record Blocked(Occurrence wake, Occurrence acquisition) {}

  private final Engine engine;
  private final Locking locking;
  private final Concurrency concurrency;
  private final MustAlias sameness;
  private final Faults faults = new Faults();
  private final Map<List<LockId>, Wakers> wakers = new HashMap<>();

  private final Map<List<LockId>, Occurrence> lastFree = new HashMap<>();
  private final Map<Call, List<EventSite>> sources = new HashMap<>();

  private final Map<Site, Long> work = new HashMap<>();

  private record Wakers(List<Occurrence> all, Completeness completeness) {}

  public WaitCheck(Engine engine) {
    this.engine = engine;
    locking = engine.locking();
    concurrency = new Concurrency(engine);
    sameness = new MustAlias(engine.terms());
  }

  @Override
  public List<Finding> run() {
    for (LockDependency edge : locking.edges(LockEvent.Kind.SLEEP)) {
      Site cause = edge.source().call().site();
      for (Occurrence sleep :
          faults.isSettled(cause)
                  || isSpent(cause)
                  || engine.followsLeak(edge)
                  || !locking.events().isFirm(edge.source())
              ? List.<Occurrence>of()
              : locking.contexts().of(edge).first(MAX_CONTEXTS)) {
        if (!faults.isSettled(cause)
            && !isSpent(cause)
            && !engine.budgets().timeIsUp()
            && !sameness.isUnpublished(sleep, sleep.holding())) {
          check(sleep, cause);
        }
      }
    }
    return faults.findings();
  }

  private boolean isSpent(Site cause) {
    return work.getOrDefault(cause, 0L) > MAX_WORK;
  }

  private Wakers findWakers(List<LockId> ids) {
    List<Occurrence> all = new ArrayList<>();
    Completeness completeness = Completeness.EXHAUSTIVE;
    for (ThreadInstance thread : engine.threads().all()) {
      for (ContextSearch search : engine.searches(thread, LockEvent.Kind.WAKE, ids).toList()) {
        search.first(MAX_WAKERS).stream()
            .filter(wake -> LockId.mayAlias(wake.subject().ids(), ids))
            .forEach(all::add);
        completeness = completeness.atMost(search.completeness());
        if (all.size() > MAX_WAKERS) {
          return new Wakers(all, Completeness.PARTIAL);
        }
      }
    }
    return new Wakers(all, completeness);
  }

  private void check(Occurrence sleep, Site cause) {
    boolean barrier = sleep.primitive().is(Role.BARRIER);
    boolean remembers = sleep.primitive().is(Role.SEMAPHORE_WAIT);
    if (sleep.subject().ids().stream().allMatch(locking.kinds()::hasEnoughPermits)) {
      return;
    }
    Wakers known = wakers.computeIfAbsent(sleep.subject().ids(), this::findWakers);
    Blocked example = null;
    boolean cutShort = false;
    // The waker that was free for the last sleeper most likely is for this one too.
    for (Occurrence wake :
        Stream.concat(Stream.ofNullable(lastFree.get(sleep.subject().ids())), known.all.stream())
            .toList()) {
      boolean ownThread =
          wake.thread().equals(sleep.thread())
              && !engine.parallelism().overlapsItself(sleep.thread());
      if (ownThread || !engine.parallelism().mayOverlap(sleep.position(), wake.position())) {
        // A semaphore keeps a post that came before the wait; a condition forgets a signal.
        if (remembers
            && (!ownThread || comesFirst(wake, sleep))
            && comesFirstOrElsewhere(wake, sleep)) {
          return;
        }
        continue;
      }
      if (example != null && isSpent(cause)) {
        engine.budgets().ranOut("the wakers of one wait");
        cutShort = true;
        break;
      }
      long before = locking.contexts().work();
      Occurrence acquisition = neededBy(wake, sleep);
      work.merge(cause, locking.contexts().work() - before, Long::sum);
      if (acquisition == null && !barrier) {
        lastFree.put(sleep.subject().ids(), wake);
        return;
      }
      example = example == null && acquisition != null ? new Blocked(wake, acquisition) : example;
    }
    Feasibility.Answer answer =
        example == null
            ? Feasibility.Answer.INFEASIBLE
            : engine.feasibleOnOneLock(sleep, example.acquisition);
    if (example != null && !answer.isImpossible()) {
      Certainty partial =
          ((cutShort || known.completeness == Completeness.PARTIAL) && !barrier)
              ? Certainty.low("there were too many ways to end the wait to try them all")
              : Certainty.HIGH;
      report(sleep, example, Certainty.of(answer).and(partial), cause);
    }
  }

  /** Whether a thread's own wake can come before its sleep without a sleep before that. */
  private boolean comesFirst(Occurrence wake, Occurrence sleep) {
    List<Call> one = wake.trace().calls();
    List<Call> other = sleep.trace().calls();
    for (int i = 0; i < Math.min(one.size(), other.size()); i++) {
      if (!one.get(i).equals(other.get(i))) {
        return one.get(i).site().value() < other.get(i).site().value();
      }
    }
    return false;
  }

  private boolean comesFirstOrElsewhere(Occurrence wake, Occurrence sleep) {
    return wake.thread().equals(sleep.thread())
        || !engine.parallelism().mayRunAt(sleep.thread(), wake.position())
        || !engine.parallelism().mayRunAt(wake.thread(), sleep.position());
  }

  /** An acquisition of the sleeper's lock that the waker cannot get past to its wake. */
  private @Nullable Occurrence neededBy(Occurrence wake, Occurrence sleep) {
    for (Trace frame : reversed(wake.trace().frames())) {
      ControlFlow flow = engine.memory().shapes().flow(frame.function());
      for (Call call : reversed(engine.memory().calls().from(frame.function()))) {
        boolean holds =
            wake.holds().stream()
                .map(Occurrence.Lock::hold)
                .anyMatch(hold -> hold != null && hold.held().call().equals(call));
        if (!holds && !flow.alwaysPrecedes(call.site().value(), frame.call().site().value())) {
          continue;
        }
        // What came before an earlier wait may be over by the time the sleeper takes the lock.
        if (!holds && sleepsOn(call, wake, sleep)) {
          return null;
        }
        for (EventSite source : sources.computeIfAbsent(call, locking.events()::sourcesAt)) {
          Occurrence blocked =
              source.kind() == LockEvent.Kind.ACQUIRE && locking.events().isFirm(source)
                  ? blockedAt(source, wake, frame.depth(), sleep, holds)
                  : null;
          if (blocked != null) {
            return blocked;
          }
        }
      }
    }
    return null;
  }

  private boolean sleepsOn(Call call, Occurrence wake, Occurrence sleep) {
    return !wake.primitive().is(Role.SIGNAL)
        && sources.computeIfAbsent(call, locking.events()::sourcesAt).stream()
            .anyMatch(
                source ->
                    source.kind() == LockEvent.Kind.SLEEP
                        && LockId.mayAlias(
                            locking.locks().inAnyContext(source.subject()), sleep.subject().ids()));
  }

  private @Nullable Occurrence blockedAt(
      EventSite source, Occurrence wake, int depth, Occurrence sleep, boolean holds) {
    Occurrence.Lock held = sleep.holding();
    if (!source.mode().excludes(held.mode())
        || !LockId.mayAlias(locking.locks().inAnyContext(source.subject()), held.ids())) {
      return null;
    }
    return locking
        .contexts()
        .beside(wake, depth, source, chain -> holds || isUnavoidable(chain))
        .filter(one -> isSameLock(one, wake, sleep) && concurrency.mayCoincide(sleep, one))
        .findFirst()
        .orElse(null);
  }

  private boolean isSameLock(Occurrence acquisition, Occurrence wake, Occurrence sleep) {
    return sameness.same(
            acquisition.thread(), acquisition.subject(), sleep.thread(), sleep.holding())
        || MustAlias.follows(
            acquisition.subject().path(),
            sleep.holding().path(),
            wake.subject().path(),
            sleep.subject().path())
        || mayHaveChosen(sleep.holding(), acquisition.subject());
  }

  /** Whether branches choose the held lock among globals, of which the wanted one is one. */
  private boolean mayHaveChosen(Occurrence.Lock held, Occurrence.Lock wanted) {
    return wanted.path().base().is(Term.Kind.GLOBAL)
        && !held.path().root().is(Term.Kind.LOAD)
        && held.ids().containsAll(wanted.ids());
  }

  /** Whether each callee of a chain makes its call on every path. */
  private boolean isUnavoidable(Trace chain) {
    List<Call> calls = chain.calls();
    return calls.size() <= MAX_DEPTH
        && calls.subList(1, calls.size()).stream()
            .allMatch(
                call ->
                    engine
                        .memory()
                        .shapes()
                        .flow(call.caller())
                        .isUnavoidable(call.site().value()));
  }

  private static <T> List<T> reversed(List<T> list) {
    List<T> copy = new ArrayList<>(list);
    Collections.reverse(copy);
    return copy;
  }

  private void report(Occurrence sleep, Blocked example, Certainty found, Site cause) {
    Narrator narrator = engine.narrator();
    Step held = narrator.hold(sleep, sleep.holding());
    Step sleeps = narrator.event(Step.Action.SLEEPS, sleep);
    List<Story> witness =
        List.of(
            narrator.story(sleep, held, sleeps),
            narrator.story(
                example.acquisition,
                narrator.event(Step.Action.WAITS, example.acquisition),
                narrator.event(Step.Action.WAKES, example.wake)));
    String who =
        sleep.primitive().is(Role.BARRIER)
            ? "another thread needs it to get there"
            : "every thread that could end the wait needs it";
    faults.add(
        Narrator.finding(
            Rule.WAIT_DEADLOCK,
            found.and(Certainty.of(sleep)).and(Certainty.of(example.acquisition)),
            "`"
                + held.subject()
                + "` is held while waiting on `"
                + sleeps.subject()
                + "`, and "
                + who,
            sleeps,
            witness,
            "release `" + held.subject() + "` before the wait"),
        cause,
        sleeps.frame());
  }
}
