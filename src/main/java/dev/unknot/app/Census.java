package dev.unknot.app;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.ContextWalker;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Program;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts what the analysis understood, so that "no findings" cannot hide "nothing was seen". */
final class Census {
  private Census() {}

  static Coverage of(Program program, Terms terms, Threads threads, Locking locking) {
    CallGraph calls = terms.memory().calls();
    Locks locks = locking.locks();
    Map<Site, Boolean> sites = new TreeMap<>();
    for (Call call : calls.calls()) {
      Term lock =
          call.is(Role.LOCK) || call.is(Role.LOCK_ALL) || call.is(Role.SEMAPHORE_WAIT)
              ? terms.argument(call, requireNonNull(call.primitive()).object())
              : null;
      lock =
          lock != null && call.is(Role.LOCK_ALL)
              ? terms.lockable(call, requireNonNull(call.primitive()).object())
              : lock;
      if (lock != null) {
        // A lock site is where a lock is named: for a wrapper, each of its calls.
        new ContextWalker(terms)
            .outwards(
                call.site(),
                List.of(lock.erased()),
                Budget.LOCK_WRAPPERS,
                asked -> locks.isPassedThrough(asked.path()))
            .forEach(
                named ->
                    sites.merge(
                        named.site(), !locks.of(named.path()).isEmpty(), Boolean::logicalAnd));
      }
    }
    List<Frame> unresolved =
        sites.entrySet().stream()
            .filter(site -> !site.getValue())
            .map(Map.Entry::getKey)
            .map(Narrator::frame)
            .toList();
    return new Coverage(
        program.units().size(),
        (int) program.units().stream().filter(unit -> !unit.hasDebugInfo()).count(),
        calls.components().stream().mapToInt(List::size).sum(),
        threads.all().size(),
        sites.size(),
        unresolved,
        calls.indirectCalls(),
        calls.unresolvedCalls(),
        threads.all().stream().anyMatch(thread -> thread.is(Root.Kind.EXPORTED)),
        Map.of());
  }

  /** The coverage of an analysis that stopped before it had any locks. */
  static Coverage ofNothing(Program program) {
    return new Coverage(program.units().size(), 0, 0, 0, 0, List.of(), 0, 0, false, Map.of());
  }
}
