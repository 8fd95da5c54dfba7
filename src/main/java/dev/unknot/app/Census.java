package dev.unknot.app;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Counts what the analysis understood, so that "no findings" cannot hide "nothing was seen". */
final class Census {
  private static final int MAX_WRAPPERS = 6;

  private final Terms terms;
  private final Locks locks;
  private final Map<Site, Boolean> sites = new TreeMap<>();
  private final Set<List<Object>> seen = new HashSet<>();

  private Census(Terms terms, Locks locks) {
    this.terms = terms;
    this.locks = locks;
  }

  static Coverage of(Program program, Terms terms, Threads threads, Locking locking) {
    CallGraph calls = terms.memory().calls();
    Census census = new Census(terms, locking.locks());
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
        census.count(call.site(), lock.erased(), MAX_WRAPPERS);
      }
    }
    List<Frame> unresolved =
        census.sites.entrySet().stream()
            .filter(site -> !site.getValue())
            .map(Map.Entry::getKey)
            .map(Narrator::frame)
            .toList();
    return new Coverage(
        program.units().size(),
        (int) program.units().stream().filter(unit -> !unit.hasDebugInfo()).count(),
        calls.components().stream().mapToInt(List::size).sum(),
        threads.all().size(),
        census.sites.size(),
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

  /** A lock site is where a lock is named: for a wrapper, each of its calls. */
  private void count(Site site, Term path, int depth) {
    List<Call> callers = terms.memory().calls().callers(site.function());
    if (depth == 0 || !locks.isPassedThrough(path) || callers.isEmpty()) {
      sites.merge(site, !locks.of(path).isEmpty(), Boolean::logicalAnd);
    } else if (seen.add(List.of(site.function(), path))) {
      callers.forEach(call -> count(call.site(), terms.liftPath(path, call), depth - 1));
    }
  }
}
