package dev.unknot.bounds.section;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the calls that can keep a lock's holder waiting: sleeps, I/O, joins and waits. */
final class BlockingCalls {
  /** Calls that are listed for one section. */
  private static final int MAX_LISTED = 6;

  private final Terms terms;
  private final Locking locking;
  private final CallGraph calls;
  private final Map<String, String> slow;

  /** For each function, the nearest slow call of each kind. */
  private final Map<Global, Map<String, Call>> nearest = new HashMap<>();

  private final Map<HeldLock, List<LockDependency>> waits = new HashMap<>();

  BlockingCalls(Terms terms, Locking locking, Map<String, String> slow) {
    this.terms = terms;
    this.locking = locking;
    this.slow = slow;
    calls = terms.memory().calls();
    Deque<Map.Entry<Call, Call>> work = new ArrayDeque<>();
    calls.calls().stream()
        .filter(call -> kind(call) != null)
        .forEach(call -> work.add(Map.entry(call, call)));
    for (Map.Entry<Call, Call> next = work.poll(); next != null; next = work.poll()) {
      Call blocking = next.getValue();
      Global function = next.getKey().caller();
      if (isUsual(next.getKey())
          && nearest
                  .computeIfAbsent(function, unused -> new TreeMap<>())
                  .putIfAbsent(requireNonNull(kind(blocking)), blocking)
              == null) {
        calls.callers(function).forEach(caller -> work.add(Map.entry(caller, blocking)));
      }
    }
    Stream.of(LockEvent.Kind.JOIN, LockEvent.Kind.SLEEP)
        .flatMap(kind -> locking.edges(kind).stream())
        .filter(edge -> locking.events().isFirm(edge.source()))
        .forEach(edge -> waits.computeIfAbsent(edge.held(), unused -> new ArrayList<>()).add(edge));
  }

  private @Nullable String kind(Call call) {
    return call.is(Role.QUEUE_RECEIVE) || call.is(Role.QUEUE_SEND)
        ? "a queue"
        : call.kind() == Call.Kind.PLAIN ? slow.get(call.callee().name()) : null;
  }

  /**
   * A message on the way to an abort holds nobody up, and a call with many targets may mean any.
   */
  private boolean isUsual(Call call) {
    Body body = call.site().body();
    return body.op(body.terminator(call.site().block())) != Op.UNREACHABLE && !calls.isWide(call);
  }

  List<CriticalSections.Blocking> under(HeldRegion region) {
    Map<Object, CriticalSections.Blocking> found = new LinkedHashMap<>();
    for (LockDependency edge : waits.getOrDefault(region.held(), List.of())) {
      for (Occurrence wait : locking.contexts().of(edge).first(1)) {
        add(
            found,
            wait.primitive(),
            edge.source().kind() == LockEvent.Kind.JOIN ? "a join" : "a wait",
            edge.source().call());
      }
    }
    for (Call call : region.calls()) {
      String kind = kind(call);
      if (kind != null && isUsual(call)) {
        add(found, call, kind, call);
      } else if (CallGraph.descends(call) && isUsual(call) && !drops(call, region.held())) {
        nearest
            .getOrDefault(call.callee(), Map.of())
            .forEach((on, blocking) -> add(found, blocking, on, call));
      }
    }
    return found.values().stream().limit(MAX_LISTED).toList();
  }

  /** Whether a callee releases the lock, and so may well do its waiting without it. */
  private boolean drops(Call call, HeldLock held) {
    return locking.events().sourcesInEntry(call.callee()).stream()
        .anyMatch(
            source ->
                source.kind() == LockEvent.Kind.RELEASE
                    && terms.liftPath(source.subject(), call).equals(held.path()));
  }

  private static void add(
      Map<Object, CriticalSections.Blocking> found, Call blocking, String on, Call via) {
    found.putIfAbsent(
        blocking.callee(),
        new CriticalSections.Blocking(
            blocking.callee().name(),
            on,
            Narrator.frame(blocking.site()),
            Narrator.frame(via.site())));
  }
}
