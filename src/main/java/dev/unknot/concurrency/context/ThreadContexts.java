package dev.unknot.concurrency.context;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Global;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The calling contexts of every function, found from the threads downwards. {@link ContextSearch}
 * goes up from one event; this serves questions about all the code at once. Contexts are kept that
 * differ in thread, held locks or place among the spawns and joins, and a few that differ in their
 * arguments.
 */
public final class ThreadContexts {

  private static final int MIN_PER_FUNCTION = 6;
  private static final int MAX_PER_FUNCTION = 96;

  private record Kind(ThreadInstance thread, int phase, List<Object> locks) {}

  /** The contexts of one function that one wave of threads has made. */
  private static final class Kept {
    final Map<Kind, Set<List<Term>>> arguments = new HashMap<>();
    final Set<List<Object>> lockSets = new HashSet<>();
    int count;
  }

  private final Terms terms;
  private final CallGraph calls;
  private final Locking locking;
  private final Set<Global> ordering;
  private final int limit;
  private final Map<Global, List<ThreadContext>> contexts = new LinkedHashMap<>();

  public ThreadContexts(Terms terms, Threads threads, Locking locking) {
    this.locking = locking;
    this.terms = terms;
    calls = terms.memory().calls();
    ordering = calls.reaching(call -> call.is(Role.SPAWN) || call.is(Role.JOIN));
    int functions = calls.components().stream().mapToInt(List::size).sum();
    limit =
        Math.max(
            MIN_PER_FUNCTION,
            Math.min(MAX_PER_FUNCTION, Budget.ACCESS_CONTEXTS.size() / Math.max(1, functions)));
    // A library's hundreds of entry points must not crowd out its own threads, so each get a share.
    for (boolean own : List.of(true, false)) {
      Map<Global, Kept> kept = new HashMap<>();
      Deque<ThreadContext> work = new ArrayDeque<>();
      threads.entries().stream()
          .flatMap(entry -> locking.contexts().threadsStartingIn(entry).stream())
          .filter(thread -> own != (thread.is(Root.Kind.EXPORTED) || thread.is(Root.Kind.CALLBACK)))
          .forEach(thread -> work.add(new ThreadContext(terms, locking.locks(), thread, null, 0)));
      for (ThreadContext next = work.poll(); next != null; next = work.poll()) {
        terms.budgets().requireTime();
        contexts.computeIfAbsent(next.function(), unused -> new ArrayList<>()).add(next);
        descend(next, kept, work);
      }
    }
  }

  private void descend(ThreadContext caller, Map<Global, Kept> kept, Deque<ThreadContext> work) {

    int phase = caller.phase();
    for (Call call : calls.from(caller.function())) {
      if (CallGraph.descends(call)
          && call.resolution() != Call.Resolution.SIGNATURE
          && !calls.isWide(call)) {
        Kept known = kept.computeIfAbsent(call.callee(), unused -> new Kept());
        for (State<HeldSet> state : locking.summaries().anywhereBefore(call)) {
          ThreadContext.Entry entry = new ThreadContext.Entry(caller, call, state);
          if (keep(known, entry, caller.isEarly(call.site()) ? -1 : phase)) {
            work.add(new ThreadContext(terms, locking.locks(), caller.thread(), entry, phase));
          }
        }
      }
      if (call.is(Role.SPAWN)
          || call.is(Role.JOIN)
          || (CallGraph.descends(call) && ordering.contains(call.callee()))) {
        phase = phase * 31 + call.site().value();
      }
    }
  }

  private boolean keep(Kept kept, ThreadContext.Entry entry, int phase) {
    ThreadContext caller = entry.caller();
    List<Guard> guards = caller.guards(entry.state());
    List<Object> locks =
        guards.stream().<Object>map(guard -> List.of(guard.ids(), guard.mode())).toList();
    // A new set of locks is what matters most, so it has room when all else is full.
    boolean novel = !kept.lockSets.contains(locks) && kept.lockSets.size() < limit;
    if (!terms.budgets().permits(Budget.ACCESS_CONTEXTS, kept.count < limit || novel)) {
      return false;
    }
    Set<List<Term>> alike =
        kept.arguments.computeIfAbsent(
            new Kind(caller.thread(), phase, locks), unused -> new HashSet<>());
    if (alike.size() >= limit / MIN_PER_FUNCTION
        || !caller.admits(entry.state())
        || !isChosen(entry)) {
      return false;
    }
    Stream<Term> arguments =
        IntStream.range(0, entry.call().arguments())
            .mapToObj(i -> terms.argument(entry.call(), i))
            .filter(Objects::nonNull)
            .map(caller::lift);
    if (!alike.add(Stream.concat(guards.stream().map(Guard::path), arguments).toList())) {
      return false;
    }
    kept.lockSets.add(locks);
    kept.count++;
    return true;
  }

  private boolean isChosen(ThreadContext.Entry entry) {
    Call call = entry.call();
    return call.resolution() == Call.Resolution.DIRECT
        || terms
            .aliases()
            .mayBeOneOf(
                entry.caller().lift(terms.of(call.caller(), call.selector())),
                Range.of(call.callee()));
  }

  /** Whether the program is small enough for each function to have all the contexts that it may. */
  public boolean isAmple() {
    return limit == MAX_PER_FUNCTION;
  }

  /** The functions that have a context, those nearest to a thread's start first. */
  public Set<Global> functions() {
    return Collections.unmodifiableSet(contexts.keySet());
  }

  public List<ThreadContext> of(Global function) {
    return contexts.getOrDefault(function, List.of());
  }
}
