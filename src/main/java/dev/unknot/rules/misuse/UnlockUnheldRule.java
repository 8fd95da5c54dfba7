package dev.unknot.rules.misuse;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.Ownership;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Premises;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Check;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.smt.Route;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds releases that no acquisition of the thread accounts for. */
public final class UnlockUnheldRule implements Check {

  private final Paths paths;
  private final Memory memory;
  private final Threads threads;
  private final Locking locking;
  private final Feasibility feasibility;
  private final Narrator narrator;
  private final Faults faults = new Faults();
  private final Set<Frame> doubted = new HashSet<>();
  private final Map<LockEvent, Integer> entered = new HashMap<>();
  private final Set<List<Call>> tried = new HashSet<>();

  public UnlockUnheldRule(
      Paths paths, Threads threads, Locking locking, Feasibility feasibility, Narrator narrator) {
    this.paths = paths;
    memory = paths.terms().memory();
    this.threads = threads;
    this.locking = locking;
    this.feasibility = feasibility;
    this.narrator = narrator;
  }

  @Override
  public void run() {
    for (Global entry : threads.entries()) {
      memory.budgets().requireTime();
      for (ThreadInstance thread : locking.contexts().threadsStartingIn(entry)) {
        for (EventSite source : locking.events().sourcesInEntry(entry)) {
          if (source.kind() == LockEvent.Kind.RELEASE && isWorthTrying(thread, source)) {
            locking
                .contexts()
                .of(source, thread)
                .first(Budget.MISUSE_CONTEXTS)
                .forEach(this::check);
          }
        }
      }
    }
  }

  @Override
  public List<Finding> findings() {
    return faults.findings();
  }

  /** A library has thousands of entry points that lead to one callee's release; a few will do. */
  private boolean isWorthTrying(ThreadInstance thread, EventSite source) {
    LockEvent inner = source.inner();
    Root root = thread.root();
    if (inner == null || root == null || root.kind() == Root.Kind.MAIN) {
      return true;
    }
    return locking.events().isFirm(source)
        && (memory.budgets().allows(Budget.MISUSE_CONTEXTS, entered.merge(inner, 1, Integer::sum))
            || takes(source));
  }

  private boolean takes(EventSite release) {
    return locking.events().sourcesInEntry(release.call().caller()).stream()
        .anyMatch(
            other ->
                other.kind() == LockEvent.Kind.ACQUIRE
                    && other.subject().equals(release.subject()));
  }

  private void check(Occurrence release) {
    Step unlocks = narrator.event(Step.Action.UNLOCKS, release);
    if (faults.isSettled(unlocks.frame())
        || release.holds().stream().anyMatch(lock -> mayBeHeldAs(lock, release.subject()))) {
      return;
    }
    Trace owner =
        release.trace().frames().stream()
            .filter(this::takesItElsewhere)
            .reduce((outer, inner) -> inner)
            .orElse(null);
    // Callers that we cannot see may hold the lock, unless the code itself shows that they do not.
    Root root = release.thread().root();
    boolean unseenCallers = root != null && root.kind() != Root.Kind.MAIN;
    if (owner == null ? unseenCallers : unseenCallers && !tried.add(owner.calls())) {
      return;
    }
    // An exception that skips the retaking of a lock leaves its guard with nothing to release.
    boolean afterException =
        release.trace().frames().stream().anyMatch(new Unwinding(paths, locking)::isFromAfar);
    if (afterException && !doubted.add(unlocks.frame())) {
      return;
    }
    Route route = Routes.of(release, locking);
    List<Route.Waypoint> waypoints = new ArrayList<>(route.waypoints());
    for (Trace frame : release.trace().frames()) {
      int index = Routes.waypoint(release, frame.depth());
      Route.Waypoint waypoint = waypoints.get(index);
      boolean releasedBelow = frame.inner() != null && !frame.inner().released().isEmpty();
      waypoints.set(
          index,
          new Route.Waypoint(
              waypoint.site(),
              waypoint.call(),
              waypoint.facts(),
              releasedBelow
                  ? List.of()
                  : List.of(locking.isNotHeld(frame.function(), frame.subject()))));
    }
    Feasibility.Answer answer =
        feasibility.check(new Scenario(List.of(new Route(waypoints, route.unique())), List.of()));
    if (!answer.isImpossible()) {
      Step before = owner == null ? null : earlierStep(release, owner, unlocks.subject());
      Story story =
          before == null
              ? narrator.story(release, unlocks)
              : narrator.story(release, before, unlocks);
      Verdict verdict =
          Verdict.of(answer)
              .and(
                  owner != null
                          && owner.calls().stream()
                              .allMatch(call -> call.resolution() == Call.Resolution.DIRECT)
                      ? Verdict.holds()
                      : Premises.of(release))
              .and(
                  afterException
                      ? Verdict.assuming(Assumption.FAR_EXCEPTION)
                      : doubts(release, owner));
      faults.add(
          Finding.of(
              Rule.UNLOCK_UNHELD,
              verdict,
              "`" + unlocks.subject() + "` is released when it is not held",
              unlocks,
              List.of(story),
              "release it only on the paths that hold it"),
          unlocks.frame());
    }
  }

  /** Reasons to think that the lock was acquired in a way that the summaries did not follow. */
  private Verdict doubts(Occurrence release, @Nullable Trace owner) {
    if (owner == null && locking.summaries().hasLostTrackOf(release.subject().ids())) {
      return Verdict.assuming(Assumption.LOST_HOLD);
    }
    boolean asksMemory =
        release.trace().frames().stream()
            .filter(frame -> owner == null || frame.depth() < owner.depth())
            .flatMap(frame -> frame.state().facts().list().stream())
            .anyMatch(
                fact -> fact.term().is(Term.Kind.LOAD) && Ownership.isFlag(memory.layouts(), fact));
    return asksMemory ? Verdict.assuming(Assumption.OWNERSHIP_FLAG) : Verdict.holds();
  }

  private boolean mayBeHeldAs(Occurrence.Lock held, Occurrence.Lock released) {
    return held.ids().isEmpty()
        || released.ids().isEmpty()
        || LockId.mayAlias(held.ids(), released.ids());
  }

  /**
   * Whether a frame's function acquires the lock for the same arguments, so that it expects it
   * free.
   */
  private boolean takesItElsewhere(Trace frame) {
    Facts guard = frame.state().facts().ofParameters();
    ControlFlow flow = memory.shapes().flow(frame.function());
    return memory.calls().from(frame.function()).stream()
        .flatMap(call -> locking.summaries().before(call).stream())
        .anyMatch(
            state ->
                state.property().held().stream()
                    .anyMatch(
                        held ->
                            held.path().equals(frame.subject())
                                && flow.mayPrecede(
                                    held.call().site().value(), frame.call().site().value())
                                && locking.summaries().before(held.call()).stream()
                                    .anyMatch(taking -> taking.facts().and(guard) != null)));
  }

  /** The release or failed attempt that left the lock free, if one is on the way. */
  private @Nullable Step earlierStep(Occurrence release, Trace owner, String name) {
    ControlFlow flow = memory.shapes().flow(owner.function());
    Map.Entry<Integer, Route.Toggle> last = null;
    for (Map.Entry<Integer, Route.Toggle> toggle :
        locking.isNotHeld(owner.function(), owner.subject()).toggles().entrySet()) {
      int site = owner.call().site().value();
      last = toggle.getKey() < site && flow.mayPrecede(toggle.getKey(), site) ? toggle : last;
    }
    if (last == null || last.getValue() == Route.Toggle.ON) {
      return null;
    }
    Site site = new Site(owner.function(), last.getKey());
    boolean acquires =
        memory.calls().at(site).stream()
            .anyMatch(
                call ->
                    call.is(Role.LOCK)
                        || locking.summaries().exits(call.callee()).stream()
                            .anyMatch(exit -> !exit.property().held().isEmpty()));
    return narrator.beside(
        acquires ? Step.Action.MISSES : Step.Action.UNLOCKS,
        name,
        release,
        owner.depth(),
        site,
        Facts.NONE);
  }
}
