package dev.unknot.rules;

import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockNames;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.ControlFlow;
import dev.unknot.model.Policy;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.symbolic.term.Terms;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The analyses that all checks share, and the counts that they add to the statistics.
 *
 * @param leaks the acquisitions that have been reported as leaks
 */
public record Engine(
    Paths paths,
    Threads threads,
    MayHappenInParallel parallelism,
    Locking locking,
    Feasibility feasibility,
    Budgets budgets,
    Narrator narrator,
    LockNames names,
    Policy policy,
    Set<Call> leaks,
    Map<String, Long> counts) {

  public Terms terms() {
    return paths.terms();
  }

  public Memory memory() {
    return terms().memory();
  }

  /**
   * Whether a lock is held only because a callee or an earlier round of a loop leaked it, which is
   * the fault to report.
   */
  private boolean isLeaked(HeldLock held) {
    return held.origin().stream().skip(held.path().isDefinite() ? 1 : 0).anyMatch(leaks::contains);
  }

  /** Whether an edge's lock is leaked, or is still held there only on the path that leaks it. */
  public boolean followsLeak(LockDependency edge) {
    HeldLock held = edge.held();
    int site = edge.source().call().site().value();
    ControlFlow flow = memory().shapes().flow(edge.function());
    return isLeaked(held)
        || (leaks.contains(held.call())
            && locking.summaries().before(edge.source().call()).stream()
                .anyMatch(state -> !state.property().holds(held.path()))
            && locking.isHeld(held).toggles().keySet().stream()
                .noneMatch(toggle -> flow.mayPrecede(site, toggle)));
  }

  public void count(String what, long amount) {
    counts.merge(what, amount, Long::sum);
  }

  /** Whether an occurrence's own path can run. */
  public Feasibility.Answer feasible(Occurrence... together) {
    return feasibility.check(
        new Scenario(
            Arrays.stream(together).map(one -> Routes.of(one, locking)).toList(), List.of()));
  }

  /** Whether one occurrence can hold the very lock that another waits for. */
  public Feasibility.Answer feasibleOnOneLock(Occurrence holder, Occurrence waiter) {
    return feasibility.check(
        new Scenario(
            List.of(Routes.of(holder, locking), Routes.of(waiter, locking)),
            List.of(
                new Scenario.Relation(
                    Routes.held(holder, 0), Scenario.Kind.SAME, Routes.subject(waiter, 1)))));
  }

  /** The occurrences of one kind of event, on any of some locks, in one thread. */
  public Stream<ContextSearch> searches(
      ThreadInstance thread, LockEvent.Kind kind, List<LockId> ids) {
    return sources(thread, kind, ids).map(source -> locking.contexts().of(source, thread));
  }

  /** The ways in which a thread's entry function makes one kind of event on any of some locks. */
  public Stream<EventSite> sources(ThreadInstance thread, LockEvent.Kind kind, List<LockId> ids) {
    return locking.events().sourcesInEntry(thread.entry()).stream()
        .filter(
            source ->
                source.kind() == kind
                    && LockId.mayAlias(
                        ids, locking.locks().of(thread.liftPath(source.subject(), terms()))));
  }
}
