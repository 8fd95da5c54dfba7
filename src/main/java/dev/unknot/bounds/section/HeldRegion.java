package dev.unknot.bounds.section;

import static java.util.Objects.requireNonNull;

import dev.unknot.bounds.Bound;
import dev.unknot.bounds.Bounds;
import dev.unknot.bounds.Cause;
import dev.unknot.bounds.Costs;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.symbolic.term.Wording;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The code of one function that may run under one of its acquisitions. */
record HeldRegion(
    HeldLock held, List<Call> calls, Terms terms, Locking locking, Narrator narrator) {
  /** A wrapper that only returns with the lock has no region; its callers have. */
  static List<HeldRegion> in(Global function, Terms terms, Locking locking, Narrator narrator) {
    Summaries summaries = locking.summaries();
    Map<HeldLock, Set<Call>> regions = new LinkedHashMap<>();
    for (Call call : terms.memory().calls().from(function)) {
      for (State<HeldSet> state : summaries.before(call)) {
        state.property().held().stream()
            .filter(held -> held.doubt() == 0 && !state.speculative())
            .forEach(
                held -> regions.computeIfAbsent(held, unused -> new LinkedHashSet<>()).add(call));
      }
    }
    return regions.entrySet().stream()
        .map(
            region ->
                new HeldRegion(
                    region.getKey(), List.copyOf(region.getValue()), terms, locking, narrator))
        .toList();
  }

  Global function() {
    return held.call().caller();
  }

  /** Whether a call lets go of the lock while it waits. */
  boolean isWaitedWith(Call call) {
    Term mutex =
        call.is(Role.WAIT) ? terms.argument(call, requireNonNull(call.primitive()).mutex()) : null;
    return mutex != null
        && (mutex.erased().equals(held.path())
            || locking.locks().mayAlias(mutex.erased(), held.path()));
  }

  /** The rounds of the loops that go round under the lock, and of the calls outside those. */
  Bound cost(Costs costs) {
    Scope whole = Scope.ofCall(costs.terms, function());
    Wording wording = narrator.wording(function());
    List<Scope> loops = new ArrayList<>();
    whole
        .headers()
        .filter(
            header ->
                loops.stream().noneMatch(outer -> outer.contains(header))
                    && goesRound(header, whole))
        .forEach(header -> loops.add(Scope.ofLoop(costs.terms, function(), header, wording)));
    Map<Site, Bound> bySite = new LinkedHashMap<>();
    try {
      for (Call call : calls) {
        if (loops.stream().noneMatch(loop -> loop.contains(call.site().block()))) {
          Bound bound =
              Bounds.substitute(
                  costs.of(call), size -> named(costs.callees.lift(size, call), wording));
          bySite.merge(call.site(), Costs.blamed(bound, Cause.Kind.CALL, call.site()), Bounds::max);
        }
      }
      return Stream.concat(
              loops.stream().map(loop -> costs.of(loop).total()), bySite.values().stream())
          .reduce(Bounds.ZERO, Bounds::sum);
    } catch (ArithmeticException tooLarge) {
      return Costs.blamed(Bounds.UNKNOWN, Cause.Kind.CALL, held.call().site());
    }
  }

  private static Bound named(@Nullable Linear size, Wording wording) {
    return size != null
            && size.all(atom -> !atom.is(Term.Kind.OPERATION) && wording.value(atom) != null)
        ? Bounds.size(size)
        : Bounds.UNKNOWN;
  }

  /** Whether some way round a loop keeps this hold from its header back to it. */
  private boolean goesRound(int header, Scope scope) {
    Body body = scope.body;
    BitSet breaks = new BitSet();
    breaks.set(held.call().site().block());
    calls.stream().filter(this::isWaitedWith).forEach(wait -> breaks.set(wait.site().block()));
    BitSet reached = new BitSet();
    Deque<Integer> work = new ArrayDeque<>(List.of(header));
    for (Integer block = work.poll(); block != null; block = work.poll()) {
      boolean holds =
          locking.summaries().flow(function()).before(body.terminator(block)).stream()
              .anyMatch(state -> state.property().held().contains(held));
      for (int next : holds && !breaks.get(block) ? body.successors(block) : new int[0]) {
        if (scope.flow.inLoop(header, next) && !reached.get(next)) {
          reached.set(next);
          work.add(next);
        }
      }
    }
    return reached.get(header);
  }
}
