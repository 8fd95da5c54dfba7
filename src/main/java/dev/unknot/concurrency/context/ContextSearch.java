package dev.unknot.concurrency.context;

import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.State;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A lazy search from an event up to the threads that reach it, cheapest chain first. */
public final class ContextSearch {
  /** Chains that one search extends, and contexts that it finds, before it gives up. */
  private static final int MAX_STEPS = 400;

  private static final int MAX_OCCURRENCES = 96;

  /** Chains that look alike can still differ in their path conditions, so a few of each go on. */
  private static final int MAX_ALIKE = 3;

  /**
   * A chain to be made by extending {@code trace} through {@code call}, or as it is if that is
   * null.
   */
  private record Candidate(
      Trace trace,
      Trace.@Nullable Hold chosen,
      @Nullable Call call,
      int cost,
      int estimate,
      int order) {}

  private final ContextRecovery contexts;
  private final ContextRecovery.Chains start;
  private final @Nullable ThreadInstance only;
  private final Queue<Candidate> queue =
      new PriorityQueue<>(
          Comparator.comparingInt(Candidate::estimate)
              .thenComparingInt(candidate -> -candidate.cost)
              .thenComparingInt(Candidate::order));
  private final Map<Object, Integer> seen = new HashMap<>();
  private final List<Occurrence> found = new ArrayList<>();
  private Completeness completeness;
  private int steps;
  private int order;

  ContextSearch(
      ContextRecovery contexts,
      ContextRecovery.Chains start,
      @Nullable HeldLock held,
      @Nullable ThreadInstance only) {
    this.contexts = contexts;
    this.only = only;
    completeness = start.completeness();
    this.start = start;
    for (Trace trace : start.traces()) {
      Trace.Hold chosen =
          trace.holds().stream()
              .filter(hold -> hold.depth() == trace.depth() && hold.held().equals(held))
              .findFirst()
              .orElse(null);
      if (held == null || chosen != null) {
        offer(trace, chosen, null, trace.cost());
      }
    }
  }

  private void offer(Trace trace, Trace.@Nullable Hold chosen, @Nullable Call call, int cost) {
    int distance = contexts.entrances().distance(call == null ? trace.function() : call.caller());
    if (distance >= 0) {
      queue.add(new Candidate(trace, chosen, call, cost, cost + distance, order++));
    }
  }

  /** The context with this index, or null if there are no more or the budget has run out. */
  public @Nullable Occurrence get(int index) {
    while (found.size() <= index && !queue.isEmpty()) {
      if (steps++ >= MAX_STEPS || found.size() >= MAX_OCCURRENCES) {
        completeness = Completeness.PARTIAL;
        queue.clear();
        break;
      }
      Candidate next = queue.remove();
      Call call = next.call;
      if (call == null) {
        visit(next.trace, next);
        continue;
      }
      for (State<HeldSet> state : contexts.before(call)) {
        Trace longer = contexts.extend(next.trace, call, state);
        if (longer != null && !contexts.isMatchedRelease(longer, state)) {
          visit(longer, next);
        }
      }
    }
    return index < found.size() ? found.get(index) : null;
  }

  private void visit(Trace trace, Candidate from) {
    if (seen.merge(contexts.signature(trace), 1, Integer::sum) > MAX_ALIKE) {
      completeness = completeness.atMost(Completeness.REPRESENTATIVE);
      return;
    }
    for (ThreadInstance thread : contexts.threadsStartingIn(trace.function())) {
      Occurrence occurrence =
          only == null || only.equals(thread) ? contexts.attach(trace, from.chosen, thread) : null;
      if (occurrence != null) {
        found.add(occurrence);
      }
    }
    List<Call> chain = trace.calls();
    for (Call call : only == null ? contexts.callers(trace.function()) : List.<Call>of()) {
      // One turn through a recursive call, on the way in and again under the lock, shows what more
      // would.
      if (chain.indexOf(call) == chain.lastIndexOf(call)) {
        offer(trace, from.chosen, call, from.cost + contexts.entrances().cost(call));
      }
    }
  }

  /** Whether every chain below the event rests on too many guesses for any context to help. */
  public boolean isDoubtful() {
    return start.traces().stream().allMatch(contexts::isDoubtful);
  }

  public List<Occurrence> first(int limit) {
    get(limit - 1);
    return List.copyOf(found.subList(0, Math.min(limit, found.size())));
  }

  /** How well the contexts found so far stand for all. */
  public Completeness completeness() {
    return queue.isEmpty() ? completeness : Completeness.PARTIAL;
  }
}
