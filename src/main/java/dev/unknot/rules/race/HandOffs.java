package dev.unknot.rules.race;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/**
 * Recognises accesses that threads order themselves: one is followed by a signal, and the other
 * comes after a wait for it. Which signal ends which wait is not known, so any on one object will
 * do.
 */
final class HandOffs {

  private enum Kind {
    WAITS,
    SIGNALS,
    MEETS
  }

  /** A channel is a class of semaphores, conditions or barriers, or the region of a flag. */
  private record Signal(int instruction, Kind kind, Object channel, boolean counts) {}

  private record Key(Global function, int depth) {}

  private final Terms terms;
  private final Memory memory;
  private final Locking locking;
  private final Map<Key, List<Signal>> signals = new HashMap<>();

  HandOffs(Terms terms, Locking locking) {
    this.terms = terms;
    memory = terms.memory();
    this.locking = locking;
  }

  /**
   * {@code sameEachRound} says that a loop comes back to the same bytes, and so needs an answer
   * too.
   */
  boolean order(Occurrence one, Occurrence other, boolean sameEachRound) {
    Set<Object> forth = between(one, other);
    Set<Object> back = between(other, one);
    return (!forth.isEmpty()
            && (!back.isEmpty() || !sameEachRound || !repeatsWithSignal(one, forth)))
        || (!back.isEmpty() && (!sameEachRound || !repeatsWithSignal(other, back)))
        || arePhasesApart(one, other);
  }

  private Set<Object> between(Occurrence first, Occurrence second) {
    Set<Object> channels = channels(first, Kind.SIGNALS, this::follows);
    channels.retainAll(channels(second, Kind.WAITS, this::precedes));
    // Where a wait is for a flag that the other thread sets, only that flag tells which signal is
    // meant.
    if (!Collections.disjoint(
        channels(
            second,
            Kind.WAITS,
            (signal, site) -> signal.channel instanceof Integer && precedes(signal, site)),
        channels(first, Kind.SIGNALS, (signal, site) -> true))) {
      channels.retainAll(
          Stream.concat(
                  channels.stream().filter(Integer.class::isInstance),
                  channels(second, Kind.WAITS, (signal, site) -> signal.counts).stream())
              .toList());
    }
    // A semaphore that both take and give back lets several in at once.
    channels.removeAll(
        channels(first, Kind.WAITS, (signal, site) -> signal.counts && precedes(signal, site)));
    return channels;
  }

  private boolean repeatsWithSignal(Occurrence occurrence, Set<Object> channels) {
    return !Collections.disjoint(
        channels,
        channels(
            occurrence,
            Kind.SIGNALS,
            (signal, site) ->
                follows(signal, site) && flow(site).mayPrecede(signal.instruction, site.value())));
  }

  private Set<Object> channels(Occurrence occurrence, Kind kind, BiPredicate<Signal, Site> placed) {
    Set<Object> found = new HashSet<>();
    for (Call call : occurrence.trace().calls()) {
      for (Signal signal : signals(call.caller(), Budget.SIGNAL_DEPTH.size())) {
        if (signal.kind == kind
            && signal.instruction != call.site().value()
            && placed.test(signal, call.site())) {
          found.add(signal.channel);
        }
      }
    }
    return found;
  }

  private ControlFlow flow(Site site) {
    return memory.shapes().flow(site.function());
  }

  private boolean follows(Signal signal, Site site) {
    return site.value() < signal.instruction
        && flow(site).mayPrecede(site.value(), signal.instruction);
  }

  /** A wait that its loop skips, since the condition already holds, has served as well. */
  private boolean precedes(Signal signal, Site site) {
    ControlFlow flow = flow(site);
    int loop = flow.loopOf(site.body().blockOf(signal.instruction));
    return flow.alwaysPrecedes(signal.instruction, site.value())
        || (!signal.counts
            && loop >= 0
            && !flow.inLoop(loop, site.block())
            && flow.dominates(loop, site.block()));
  }

  /** Whether the two have passed a common barrier different numbers of times. */
  private boolean arePhasesApart(Occurrence one, Occurrence other) {
    Set<Object> barriers = channels(one, Kind.MEETS, (signal, site) -> true);
    barriers.retainAll(channels(other, Kind.MEETS, (signal, site) -> true));
    return barriers.stream().anyMatch(barrier -> phase(one, barrier) != phase(other, barrier));
  }

  private long phase(Occurrence occurrence, Object barrier) {
    long passed = 0;
    for (Call call : occurrence.trace().calls()) {
      Site site = call.site();
      List<Signal> meetings =
          signals(call.caller(), Budget.SIGNAL_DEPTH.size()).stream()
              .filter(signal -> signal.kind == Kind.MEETS && signal.channel.equals(barrier))
              .toList();
      long before = meetings.stream().filter(signal -> signal.instruction < site.value()).count();
      // What follows a loop's last barrier is in one phase with what precedes its first.
      List<Signal> around =
          meetings.stream()
              .filter(
                  signal ->
                      flow(site).mayPrecede(site.value(), signal.instruction)
                          && signal.instruction < site.value())
              .toList();
      boolean wraps =
          !around.isEmpty()
              && meetings.stream()
                  .noneMatch(
                      signal ->
                          signal.instruction > site.value()
                              && flow(site).mayPrecede(signal.instruction, site.value()));
      passed += before - (wraps ? around.size() : 0);
    }
    return passed;
  }

  private List<Signal> signals(Global function, int depth) {
    Key key = new Key(function, depth);
    List<Signal> known = signals.get(key);
    if (known == null) {
      Set<Signal> found = new LinkedHashSet<>();
      addFlags(function, found);
      for (Call call : memory.calls().from(function)) {
        int at = call.site().value();
        if (CallGraph.descends(call)
            && !memory.calls().isWide(call)
            && memory.budgets().permits(Budget.SIGNAL_DEPTH, depth > 0)) {
          signals(call.callee(), depth - 1)
              .forEach(inner -> found.add(new Signal(at, inner.kind, inner.channel, inner.counts)));
        } else {
          addPrimitive(call, found);
        }
      }
      known = List.copyOf(found);
      signals.put(key, known);
    }
    return known;
  }

  private void addPrimitive(Call call, Set<Signal> found) {
    Primitive row = call.primitive();
    Term object = row == null ? null : terms.argument(call, row.object());
    if (row == null || object == null) {
      return;
    }
    Kind kind =
        switch (row.role()) {
          case WAIT, SEMAPHORE_WAIT, QUEUE_RECEIVE -> Kind.WAITS;
          case SIGNAL, SEMAPHORE_POST, QUEUE_SEND -> Kind.SIGNALS;
          case BARRIER -> Kind.MEETS;
          default -> null;
        };
    int at = call.site().value();
    if (kind != null && (call.is(Role.QUEUE_SEND) || call.is(Role.QUEUE_RECEIVE))) {
      found.add(new Signal(at, kind, "any queue", false));
    } else if (kind != null) {
      locking.locks().inAnyContext(object.erased()).stream()
          .filter(id -> !locking.kinds().servesAsLock(id))
          .forEach(
              id -> found.add(new Signal(at, kind, id.family(), call.is(Role.SEMAPHORE_WAIT))));
    }
  }

  /**
   * An atomic write signals, and an atomic read that decides a branch waits. So does a flag that is
   * polled under a lock.
   */
  private void addFlags(Global function, Set<Signal> found) {
    Body body = function.body();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      if (op != Op.LOAD && op != Op.STORE && op != Op.ATOMIC) {
        continue;
      }
      Site site = new Site(function, value);
      boolean atomic = body.isAtomic(value);
      boolean signals =
          op != Op.LOAD
              && (atomic || (body.op(body.operand(value, 1)) == Op.CONSTANT && isLocked(site)));
      boolean waits =
          op != Op.STORE
              && (atomic
                  ? isTested(site)
                  : memory.shapes().repeats(site) && endsLoop(site) && isLocked(site));
      for (int region :
          signals || waits
              ? memory.writes().regions(new Site(function, body.operand(value, 0)), false)
              : new int[0]) {
        if (signals) {
          found.add(new Signal(value, Kind.SIGNALS, region, false));
        }
        if (waits) {
          found.add(new Signal(value, Kind.WAITS, region, false));
        }
      }
    }
  }

  private boolean isLocked(Site site) {
    return locking.summaries().anywhereBefore(Call.access(site)).stream()
        .noneMatch(state -> state.property().held().isEmpty());
  }

  private boolean isTested(Site load) {
    BitSet derived = derived(load);
    return derived.stream()
        .anyMatch(
            value -> load.body().op(value) == Op.BRANCH || load.body().op(value) == Op.RETURN);
  }

  /** Whether the value read decides that its loop is over, for code that follows the loop. */
  private boolean endsLoop(Site load) {
    Body body = load.body();
    return derived(load).stream()
        .anyMatch(
            value -> body.op(value) == Op.BRANCH && flow(load).exitsLoop(body.blockOf(value)));
  }

  private static BitSet derived(Site load) {
    Body body = load.body();
    BitSet derived = new BitSet();
    derived.set(load.value());
    for (int round = 0; round < 2; round++) {
      for (int value = body.start(0); value < body.size(); value++) {
        Op op = body.op(value);
        for (int i = 0;
            op != Op.CALL && op != Op.LOAD && op != Op.STORE && i < body.operandCount(value);
            i++) {
          derived.set(value, derived.get(value) || derived.get(body.operand(value, i)));
        }
      }
    }
    return derived;
  }
}
