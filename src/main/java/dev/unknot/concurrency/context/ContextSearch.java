package dev.unknot.concurrency.context;

import dev.unknot.budget.Budget;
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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A lazy search from an event up to the threads that reach it, cheapest chain first. */
public final class ContextSearch {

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
  private final @Nullable HeldLock held;
  private final @Nullable ThreadInstance only;
  private Predicate<Trace> ruledOut = trace -> false;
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
    this.held = held;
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

  /** A search that has nothing left to find. */
  ContextSearch(ContextRecovery contexts, List<Occurrence> all) {
    this(contexts, new ContextRecovery.Chains(List.of(), Completeness.EXHAUSTIVE), null, null);
    found.addAll(all);
  }

  /**
   * The same search from its start, which gives up a chain as soon as that is known to be of no
   * use.
   */
  public ContextSearch without(Predicate<Trace> useless) {
    ContextSearch search = new ContextSearch(contexts, start, held, only);
    search.ruledOut = useless;
    return search;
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
      if (ruledOut.test(queue.element().trace)) {
        queue.remove();
        continue;
      }
      if (!contexts.budgets().allows(Budget.CONTEXT_STEPS, ++steps)
          || !contexts.budgets().allows(Budget.CONTEXTS_FOUND, found.size() + 1L)) {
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
        if (longer != null && !ruledOut.test(longer) && !contexts.isMatchedRelease(longer, state)) {
          visit(longer, next);
        }
      }
    }
    return index < found.size() ? found.get(index) : null;
  }

  private void visit(Trace trace, Candidate from) {
    if (!contexts
        .budgets()
        .allows(Budget.ALIKE_CHAINS, seen.merge(contexts.signature(trace), 1, Integer::sum))) {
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
    return !start.traces().isEmpty() && start.traces().stream().allMatch(contexts::isDoubtful);
  }

  public List<Occurrence> first(Budget budget) {
    List<Occurrence> first = first(budget.size());
    if (!queue.isEmpty() || found.size() > first.size()) {
      contexts.budgets().ranOut(budget);
    }
    return first;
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
