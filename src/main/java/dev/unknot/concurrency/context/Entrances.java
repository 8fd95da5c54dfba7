package dev.unknot.concurrency.context;

import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;

/** The functions in which threads start, and how far each function is from the nearest of them. */
final class Entrances {

  private final CallGraph calls;
  private final Summaries summaries;
  private final Set<Global> entrances = new HashSet<>();
  private final Map<Global, Integer> distances = new HashMap<>();

  private final Map<Global, Boolean> internal = new HashMap<>();

  private record Reached(Global function, int distance) {}

  Entrances(CallGraph calls, Threads threads, Summaries summaries) {
    this.calls = calls;
    this.summaries = summaries;
    Queue<Reached> queue = new PriorityQueue<>(Comparator.comparingInt(Reached::distance));
    for (Global entry : threads.entries()) {
      if (!threads.startingIn(entry).stream().allMatch(thread -> thread.is(Root.Kind.EXPORTED))
          || !isInternal(entry)) {
        entrances.add(entry);
        queue.add(new Reached(entry, 0));
      }
    }
    for (Reached next = queue.poll(); next != null; next = queue.poll()) {
      if (distances.putIfAbsent(next.function, next.distance) == null) {
        for (Call call : calls.from(next.function)) {
          if (CallGraph.descends(call)) {
            queue.add(new Reached(call.callee(), next.distance + cost(call)));
          }
        }
      }
    }
  }

  /** Whether the library calls a function only with a lock held, so that it expects one. */
  private boolean isInternal(Global function) {
    Boolean known = internal.putIfAbsent(function, false);
    if (known == null) {
      List<Call> callers =
          calls.callers(function).stream().filter(call -> !calls.isRecursive(call)).toList();
      known =
          !callers.isEmpty()
              && callers.stream()
                  .allMatch(
                      call ->
                          summaries.before(call).stream()
                                  .noneMatch(state -> state.property().held().isEmpty())
                              || isInternal(call.caller()));
      internal.put(function, known);
    }
    return known;
  }

  /** Contexts through certain calls are found first, so that a witness is as firm as it can be. */
  int cost(Call call) {
    return calls.isWide(call)
        ? 20
        : switch (call.resolution()) {
          case DIRECT -> 1;
          case POINTER -> 4;
          case SIGNATURE -> 40;
        };
  }

  boolean isEntrance(Global function) {
    return entrances.contains(function);
  }

  /** The cost of the cheapest chain from an entrance, or -1 if there is none. */
  int distance(Global function) {
    return distances.getOrDefault(function, -1);
  }
}
