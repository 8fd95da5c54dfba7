package dev.unknot.concurrency;

import dev.unknot.concurrency.context.ContextRecovery;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockKinds;
import dev.unknot.concurrency.lock.LockNames;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.HeldSets;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.summary.LockEvents;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Global;
import dev.unknot.ir.Program;
import dev.unknot.model.LockKind;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.smt.Route;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Everything that is known about a program's locks; the checks share it. */
public final class Locking {
  private final Terms terms;
  private final Locks locks;
  private final LockKinds kinds;
  private final Summaries summaries;
  private final LockEvents events;
  private final ContextRecovery contexts;
  private final Map<LockEvent.Kind, List<LockDependency>> edges =
      new EnumMap<>(LockEvent.Kind.class);
  private final LockNames names;

  /** Tells {@code summarised} when the summaries are done and the events begin. */
  public Locking(
      Program program, Models models, Paths paths, Threads threads, Runnable summarised) {
    terms = paths.terms();
    locks = new Locks(terms);
    kinds = new LockKinds(program, models, terms, locks, threads);
    HeldSets heldSets = new HeldSets(locks, kinds, terms.budgets());
    summaries = new Summaries(paths, locks, kinds, heldSets);
    summarised.run();
    events = new LockEvents(paths, threads, locks, kinds, heldSets, summaries);
    contexts = new ContextRecovery(terms, threads, locks, heldSets, summaries, events);
    for (Global function : summaries.functions()) {
      for (Call call : terms.memory().calls().from(function)) {
        summaries.before(call).stream()
            .filter(state -> !state.property().held().isEmpty())
            .forEach(state -> addEdges(call, state));
      }
    }
    names = new LockNames(program, terms.memory(), locks);
  }

  private void addEdges(Call call, State<HeldSet> state) {
    for (EventSite source : events.sourcesAt(call, state)) {
      for (HeldLock held : source.holding().held()) {
        edges
            .computeIfAbsent(source.kind(), unused -> new ArrayList<>())
            .add(new LockDependency(held, source));
      }
    }
  }

  /** The locks that a call to a lock primitive may take; none for any other call. */
  public List<LockId> takenBy(Call call) {
    Primitive row = call.primitive();
    if (row != null && call.is(Role.LOCK_ALL)) {
      return IntStream.range(row.object(), call.arguments())
          .mapToObj(i -> locks.inAnyContext(terms.lockable(call, i).erased()))
          .flatMap(List::stream)
          .toList();
    }
    Term object =
        row != null && (call.is(Role.LOCK) || call.is(Role.SEMAPHORE_WAIT))
            ? terms.argument(call, row.object())
            : null;
    return object == null
        ? List.of()
        : locks.inAnyContext(object.erased()).stream().filter(id -> !kinds.isSignal(id)).toList();
  }

  /** Every lock that some call may take. */
  public Set<LockId> all() {
    return terms.memory().calls().calls().stream()
        .flatMap(call -> takenBy(call).stream())
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** The edges from a held lock to events of one kind. */
  public List<LockDependency> edges(LockEvent.Kind kind) {
    return edges.getOrDefault(kind, List.of());
  }

  /** The condition, for path feasibility, that a function still holds a lock that it acquired. */
  public Route.Switch isHeld(HeldLock held) {
    Map<Integer, Route.Toggle> toggles = toggles(held.call().caller(), held.path());
    toggles.merge(
        held.call().site().value(),
        Route.Toggle.EITHER,
        (known, either) -> known == Route.Toggle.ON ? known : either);
    return new Route.Switch(toggles, true);
  }

  /** The condition that a function has not acquired a lock, or has released it since. */
  public Route.Switch isNotHeld(Global function, Term path) {
    return new Route.Switch(toggles(function, path), false);
  }

  private Map<Integer, Route.Toggle> toggles(Global function, Term path) {
    Map<Integer, Route.Toggle> toggles = new TreeMap<>();
    for (Call call : terms.memory().calls().from(function)) {
      Route.Toggle toggle = toggle(call, path);
      if (toggle != null) {
        toggles.put(
            call.site().value(),
            terms.memory().calls().only(call.site()) == null ? Route.Toggle.EITHER : toggle);
      }
    }
    return toggles;
  }

  private Route.@Nullable Toggle toggle(Call call, Term path) {
    Primitive primitive = call.primitive();
    List<Term> acquired = new ArrayList<>();
    List<Term> released = new ArrayList<>();
    boolean certain;
    if (primitive != null) {
      Term object = terms.argument(call, primitive.object());
      boolean acquires = call.is(Role.LOCK) || call.is(Role.SEMAPHORE_WAIT);
      if (call.is(Role.LOCK_ALL)) {
        return Route.Toggle.EITHER;
      } else if (object != null
          && (acquires || call.is(Role.UNLOCK) || call.is(Role.SEMAPHORE_POST))) {
        (acquires ? acquired : released).add(object.erased());
      }
      certain = !acquires || terms.blocks(call);
    } else {
      List<Exit<HeldSet>> exits =
          CallGraph.descends(call) ? summaries.exits(call.callee()) : List.of();
      for (Exit<HeldSet> exit : exits) {
        exit.property().held().forEach(held -> acquired.add(terms.liftPath(held.path(), call)));
        exit.property().released().forEach(lock -> released.add(terms.liftPath(lock, call)));
      }
      certain = exits.size() == 1 && call.kind() == Call.Kind.PLAIN;
    }
    Predicate<Term> unrelated =
        other ->
            !other.equals(path)
                && !locks.of(other).isEmpty()
                && !locks.of(path).isEmpty()
                && !locks.mayAlias(other, path);
    acquired.removeIf(unrelated);
    released.removeIf(unrelated);
    if (acquired.isEmpty() && released.isEmpty()) {
      return null;
    }
    boolean counts =
        kinds.mayBe(locks.inAnyContext(path), LockKind.RECURSIVE)
            || kinds.mayBe(locks.inAnyContext(path), LockKind.ERROR_CHECKING);
    if (certain && path.isDefinite() && acquired.equals(List.of(path))) {
      return Route.Toggle.ON;
    }
    return certain
            && !counts
            && acquired.isEmpty()
            && released.equals(List.of(path))
            && !holdsTwice(call, path)
        ? Route.Toggle.OFF
        : Route.Toggle.EITHER;
  }

  private boolean holdsTwice(Call call, Term path) {
    return summaries.before(call).stream()
        .anyMatch(
            state ->
                state.property().held().stream().filter(held -> held.path().equals(path)).count()
                    > 1);
  }

  public Locks locks() {
    return locks;
  }

  public LockKinds kinds() {
    return kinds;
  }

  public Summaries summaries() {
    return summaries;
  }

  public LockEvents events() {
    return events;
  }

  public ContextRecovery contexts() {
    return contexts;
  }

  public LockNames names() {
    return names;
  }

  /** The ways in which a thread's entry function makes one kind of event on any of some locks. */
  public Stream<EventSite> sources(ThreadInstance thread, LockEvent.Kind kind, List<LockId> ids) {
    return events.sourcesInEntry(thread.entry()).stream()
        .filter(
            source ->
                source.kind() == kind
                    && LockId.mayAlias(ids, locks.of(thread.liftPath(source.subject(), terms))));
  }
}
