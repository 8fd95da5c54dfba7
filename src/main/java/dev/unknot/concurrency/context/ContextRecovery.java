package dev.unknot.concurrency.context;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.HeldSets;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.summary.LockEvents;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.thread.Once;
import dev.unknot.concurrency.thread.Position;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Mode;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recovers calling contexts, which summaries leave out, for the few events that a check asks about.
 */
public final class ContextRecovery {

  /**
   * A call that depends on the state of the heap counts as this many more in the choice of a
   * witness.
   */
  private static final int CONDITION_COST = 2;

  /** The chains below an event. */
  record Chains(List<Trace> traces, Completeness completeness) {}

  /** An event, and how often its chains may still go round a recursion. */
  private record Turns(LockEvent event, int left) {}

  private final Terms terms;
  private final Memory memory;
  private final Threads threads;
  private final Locks locks;
  private final HeldSets heldSets;
  private final Summaries summaries;
  private final LockEvents events;
  private final Entrances entrances;
  private final Once once;
  private final Traces traces;
  private final CalleeCounts callees;
  private final RareGuards guards;
  private long work;
  private final Map<Turns, Chains> chains = new HashMap<>();

  public ContextRecovery(
      Terms terms,
      Threads threads,
      Locks locks,
      HeldSets heldSets,
      Summaries summaries,
      LockEvents events) {
    this.terms = terms;
    this.threads = threads;
    this.locks = locks;
    this.heldSets = heldSets;
    this.summaries = summaries;
    this.events = events;
    memory = terms.memory();
    once = new Once(terms);
    guards = new RareGuards(memory);
    traces = new Traces(memory);
    callees = new CalleeCounts(terms, traces);
    entrances = new Entrances(memory.calls(), threads, summaries);
  }

  /** The contexts in which an edge occurs. */
  public ContextSearch of(LockDependency edge) {
    return new ContextSearch(this, below(edge.source()), edge.held(), null);
  }

  /** The contexts in which a source in a thread's entry function occurs in that thread. */
  public ContextSearch of(EventSite source, ThreadInstance thread) {
    return new ContextSearch(this, below(source), null, thread);
  }

  /** The contexts in which an instruction runs, with whatever locks they hold. */
  public ContextSearch of(Site site) {
    Call last = Call.access(site);
    List<Trace> starts =
        before(last).stream()
            .map(
                state ->
                    start(
                        last, state, Term.constant(0, Long.SIZE), Mode.EXCLUSIVE, state.property()))
            .toList();
    return new ContextSearch(this, new Chains(starts, Completeness.EXHAUSTIVE), null, null);
  }

  /** The contexts in which a function is in some state, seen from the call that acquired a lock. */
  public ContextSearch of(HeldLock held, State<HeldSet> state) {
    Trace start = start(held.call(), state, held.path(), held.mode(), state.property());
    return new ContextSearch(this, new Chains(List.of(start), Completeness.EXHAUSTIVE), held, null);
  }

  /**
   * The occurrences of a source in the context of another occurrence that passes its function, by
   * the chains from that function down that are {@code wanted}.
   */
  public Stream<Occurrence> beside(
      Occurrence other, int depth, EventSite source, Predicate<Trace> wanted) {
    return below(source).traces.stream()
        .filter(wanted)
        .flatMap(chain -> Stream.ofNullable(within(other, depth, chain)));
  }

  /** A search that gives the first few of these. */
  public ContextSearch among(Stream<Occurrence> occurrences) {
    return new ContextSearch(this, terms.budgets().limit(Budget.EDGE_CONTEXTS, occurrences));
  }

  private @Nullable Occurrence within(Occurrence other, int depth, Trace chain) {
    Trace trace = chain;
    for (int at = depth + 1; trace != null && at <= other.trace().depth(); at++) {
      Trace frame = other.trace().frame(at);
      trace = extend(trace, frame.call(), frame.state());
    }
    return trace == null ? null : attach(trace, null, other.thread());
  }

  /**
   * A call or access in a context that was found from the top, or null if its conditions rule that
   * out.
   */
  public @Nullable Occurrence along(
      ThreadContext context, Call last, State<HeldSet> state, Term address) {
    Trace trace = start(last, state, address, Mode.EXCLUSIVE, state.property());
    for (ThreadContext.Entry entry = context.entry();
        trace != null && entry != null;
        entry = entry.caller().entry()) {
      trace = extend(trace, entry.call(), entry.state());
    }
    return trace == null ? null : attach(trace, null, context.thread());
  }

  public Traces traces() {
    return traces;
  }

  public Once once() {
    return once;
  }

  private static Trace start(
      Call call, State<HeldSet> state, Term subject, Mode mode, HeldSet holding) {
    List<Trace.Hold> holds =
        holding.held().stream().map(held -> new Trace.Hold(held, 0, held.path())).toList();
    return new Trace(call, state, null, 0, subject, mode, holds, holding.released(), 0);
  }

  private Chains below(EventSite source) {
    return below(source, Budget.RECURSION_TURNS.size());
  }

  private Chains below(EventSite source, int turns) {
    LockEvent inner = source.inner();
    if (inner == null) {
      return new Chains(
          List.of(
              start(
                  source.call(),
                  source.state(),
                  source.address(),
                  source.mode(),
                  source.holding())),
          Completeness.EXHAUSTIVE);
    }
    Chains deeper = below(inner, turns);
    return new Chains(
        deeper.traces.stream()
            .map(trace -> extend(trace, source.call(), source.state()))
            .filter(Objects::nonNull)
            .toList(),
        deeper.completeness);
  }

  private Chains below(LockEvent event, int turns) {
    Chains known = chains.get(new Turns(event, turns));
    if (known != null) {
      return known;
    }
    List<EventSite> sources =
        events.sources(event).stream()
            .filter(source -> turns > 0 || !events.turnsBack(source, event))
            .toList();
    Completeness completeness =
        terms.budgets().allows(Budget.EVENT_SOURCES, sources.size())
            ? Completeness.EXHAUSTIVE
            : Completeness.PARTIAL;
    Map<Object, List<Trace>> alike = new LinkedHashMap<>();
    for (EventSite source :
        sources.subList(0, Math.min(sources.size(), Budget.EVENT_SOURCES.size()))) {
      Chains found = below(source, events.turnsBack(source, event) ? turns - 1 : turns);
      completeness = completeness.atMost(found.completeness);
      found.traces.forEach(
          trace -> alike.computeIfAbsent(signature(trace), unused -> new ArrayList<>()).add(trace));
    }
    List<Trace> kept = new ArrayList<>();
    alike.values().forEach(traces -> traces.sort(Comparator.comparing(Trace::cost)));
    for (int round = 0; round < Budget.ALIKE_CHAINS.size(); round++) {
      int index = round;
      alike.values().stream()
          .filter(traces -> index < traces.size())
          .map(traces -> traces.get(index))
          .sorted(Comparator.comparing((Trace trace) -> trace.cost() + trace.holds().size()))
          .limit(Budget.EVENT_CHAINS.size() - kept.size())
          .forEachOrdered(kept::add);
    }
    boolean all =
        terms
            .budgets()
            .permits(
                Budget.EVENT_CHAINS,
                kept.size() == alike.values().stream().mapToInt(List::size).sum());
    known =
        new Chains(
            kept,
            completeness.atMost(
                all
                    ? Completeness.EXHAUSTIVE
                    : alike.size() <= Budget.EVENT_CHAINS.size()
                        ? Completeness.REPRESENTATIVE
                        : Completeness.PARTIAL));
    chains.put(new Turns(event, turns), known);
    return known;
  }

  /** What the refinements can tell two chains of one function apart by, short of their paths. */
  Object signature(Trace trace) {
    return List.of(
        trace.function(),
        name(trace.subject()),
        trace.holds().stream().map(hold -> name(hold.path())).toList(),
        guard(trace),
        memory.epochs().followsSpawn(trace.call().site()) ? trace.call() : "");
  }

  private Object name(Term path) {
    return path.isExportable() ? path : locks.of(path);
  }

  private static Facts guard(Trace trace) {
    return trace.state().facts().exportable();
  }

  /** The chain as one of its function's callers makes it, or null if that caller cannot. */
  @Nullable Trace extend(Trace inner, Call call, State<HeldSet> state) {
    work++;
    terms.budgets().requireTime();
    State<HeldSet> chosen = events.chosen(call, state);
    State<HeldSet> guarded =
        chosen == null ? null : chosen.with(terms.lift(guard(inner), call, chosen));
    if (guarded == null) {
      return null;
    }
    HeldSet holding = events.after(inner.released(), call, state);
    List<Trace.Hold> holds = new ArrayList<>();
    holding.held().forEach(held -> holds.add(new Trace.Hold(held, inner.depth() + 1, held.path())));
    inner
        .holds()
        .forEach(
            hold ->
                holds.add(
                    new Trace.Hold(
                        hold.held(), hold.depth(), events.lift(hold.path(), call, state))));

    return new Trace(
        call,
        guarded,
        inner,
        inner.depth() + 1,
        events.liftSubject(inner.released(), inner.subject(), call, state),
        inner.mode(),
        holds,
        holding.released(),
        inner.cost()
            + entrances.cost(call)
            + (inner.inner() != null && Imprecision.dependsOnHeap(inner, memory.shapes())
                ? CONDITION_COST
                : 0));
  }

  /** Whether a chain ends in a release that one of its frames was entitled to. */
  boolean isMatchedRelease(Trace trace, State<HeldSet> state) {
    Trace inner = trace.inner();
    return inner != null
        && trace.frame(0).call().is(Role.UNLOCK)
        && heldSets.match(events.after(inner.released(), trace.call(), state), trace.subject())
            >= 0;
  }

  /**
   * The chain from a thread's entry as that thread runs it, or null if its arguments rule that out.
   */
  @Nullable Occurrence attach(Trace trace, Trace.@Nullable Hold chosen, ThreadInstance thread) {
    Facts facts = guard(trace);
    for (int i = thread.lineage().size() - 1; facts != null && i >= 0; i--) {
      facts = terms.lift(facts, thread.lineage().get(i), State.start(true, Facts.NONE));
    }
    Occurrence.Lock subject =
        facts == null
                || needsOwnFunction(facts, thread)
                || once.isRepeat(thread.lineage().then(trace.calls()))
            ? null
            : subject(trace, thread);
    if (subject == null) {
      return null;
    }
    Occurrence.Lock held = null;
    List<Occurrence.Lock> holds = new ArrayList<>();
    for (Trace.Hold hold : trace.holds()) {
      Term path = thread.liftPath(hold.path(), terms);
      holds.add(
          new Occurrence.Lock(
              path,
              narrow(locks.of(path), locks.of(hold.held().path()), hold.held().path()),
              hold.held().mode(),
              hold));
      if (chosen != null && hold.depth() == chosen.depth() && hold.held().equals(chosen.held())) {
        held = holds.get(holds.size() - 1);
      }
    }
    Imprecision imprecision =
        Imprecision.of(
            trace,
            chosen == null ? trace.depth() : chosen.depth(),
            terms,
            guards,
            (call, context) -> callees.count(call, context, thread));
    return new Occurrence(
        thread, trace, subject, held, holds, new Position(thread, trace.calls()), imprecision);
  }

  /** Whether a library's client would have to pass in one of the library's own functions. */
  private static boolean needsOwnFunction(Facts facts, ThreadInstance thread) {
    return thread.top().is(Root.Kind.EXPORTED)
        && facts.list().stream()
            .anyMatch(fact -> fact.term().is(Term.Kind.PARAMETER) && fact.range().isFunctions());
  }

  private Occurrence.@Nullable Lock subject(Trace trace, ThreadInstance thread) {
    Term path = thread.liftPath(trace.subject(), terms);
    List<LockId> ids = locks.of(path);
    for (Trace frame : trace.frames()) {
      ids = narrow(ids, locks.of(frame.subject()), frame.subject());
    }
    return new Occurrence.Lock(path, ids, trace.mode(), null);
  }

  /**
   * An inner frame may know more than its callers: a dispatcher passes each callback only its own
   * argument.
   */
  private List<LockId> narrow(List<LockId> outer, List<LockId> inner, Term innerPath) {
    if (outer.isEmpty()) {
      return locks.isPassedThrough(innerPath) && !locks.targets(innerPath).isClosed()
          ? outer
          : inner;
    }
    if ((outer.size() == 1 && outer.get(0).place() != null)
        || !locks.targets(innerPath).isClosed()) {
      return outer;
    }
    List<LockId> both =
        outer.get(0).place() == null
            ? inner.stream().filter(id -> LockId.mayAlias(List.of(id), outer)).toList()
            : outer.stream().filter(id -> LockId.mayAlias(List.of(id), inner)).toList();
    return both.isEmpty() ? outer : both;
  }

  /** The number of chains extended so far: a measure of effort that is the same in every run. */
  public long work() {
    return work;
  }

  boolean isDoubtful(Trace trace) {
    return Imprecision.isDoubtful(trace, terms, guards);
  }

  Budgets budgets() {
    return terms.budgets();
  }

  Entrances entrances() {
    return entrances;
  }

  Collection<State<HeldSet>> before(Call call) {
    return summaries.anywhereBefore(call);
  }

  List<Call> callers(Global function) {
    return memory.calls().callers(function);
  }

  /**
   * The threads that may start in a function, without exported functions that expect a lock held.
   */
  public List<ThreadInstance> threadsStartingIn(Global function) {
    return entrances.isEntrance(function) ? threads.startingIn(function) : List.of();
  }
}
