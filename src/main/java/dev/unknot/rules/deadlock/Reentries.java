package dev.unknot.rules.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Premises;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.Execution;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.constraints.Vtables;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the places where a library runs its client's function under a lock that an exported
 * function takes too, so that the client blocks on itself if it calls back.
 */
public final class Reentries {
  private final Terms terms;
  private final Memory memory;
  private final Threads threads;
  private final Locking locking;
  private final Executor executor;
  private final Narrator narrator;
  private final Map<List<LockId>, Optional<Occurrence>> ways = new HashMap<>();

  public Reentries(
      Terms terms, Threads threads, Locking locking, Executor executor, Narrator narrator) {
    this.terms = terms;
    this.threads = threads;
    this.locking = locking;
    this.executor = executor;
    this.narrator = narrator;
    memory = terms.memory();
  }

  void addTo(Faults faults) {
    if (memory.calls().exported().isEmpty()) {
      return;
    }
    for (Global function : nearLocks()) {
      Body body = function.body();
      IntStream.range(body.start(0), body.size())
          .filter(value -> body.op(value) == Op.CALL)
          .mapToObj(value -> new Site(function, value))
          .filter(this::callsClient)
          .forEach(site -> check(site, faults));
    }
  }

  /** The functions that take a lock, and those a few calls below one. */
  private Set<Global> nearLocks() {
    Set<Global> found = new LinkedHashSet<>();
    List<Call> level = new ArrayList<>();
    for (Call call : memory.calls().calls()) {
      if (locking.summaries().before(call).stream()
          .anyMatch(state -> !state.property().held().isEmpty())) {
        found.add(call.caller());
        level.add(call);
      }
    }
    Set<Global> entered = new HashSet<>();
    for (int depth = 0; depth < Budget.CALLBACK_DEPTH.size(); depth++) {
      List<Global> callees =
          level.stream()
              .filter(call -> CallGraph.descends(call) && !memory.calls().isWide(call))
              .map(Call::callee)
              .filter(entered::add)
              .toList();
      found.addAll(callees);
      level = callees.stream().flatMap(callee -> memory.calls().from(callee).stream()).toList();
    }
    return found;
  }

  /** Whether a call goes through a pointer that the library itself never sets. */
  private boolean callsClient(Site site) {
    int selector = site.body().operand(site.value(), 0);
    return site.body().op(selector) != Op.SYMBOL
        && site.body().op(selector) != Op.UNKNOWN
        && memory.calls().at(site).stream()
            .allMatch(call -> call.resolution() == Call.Resolution.SIGNATURE)
        && !Narrator.frames(site).isEmpty()
        && memory.pointsTo().of(new Site(site.function(), selector)).places().stream()
            .noneMatch(place -> place.object().isFunction());
  }

  private void check(Site site, Faults faults) {
    for (Occurrence call : locking.contexts().of(site).first(Budget.CALLBACK_CONTEXTS)) {
      for (Occurrence.Lock lock : call.holds()) {
        Trace.Hold hold = requireNonNull(lock.hold());
        // Running callbacks under a lock is one choice of design, however many of them there are.
        Object cause =
            List.of(
                Reentries.class,
                lock.ids().stream().map(LockId::family).collect(Collectors.toSet()));
        if (hold.depth() <= Budget.CALLBACK_DEPTH.size()
            && !faults.isSettled(site)
            && !faults.isSettled(cause)
            && blocksItsHolder(lock)) {
          ways.computeIfAbsent(lock.ids(), this::wayIn)
              .filter(
                  again -> isGiven(call, lock, again) || !(faults.has(site) || faults.has(cause)))
              .filter(again -> locking.contexts().traces().callsOutwards(call))
              .flatMap(again -> execute(call.under(lock), again))
              .ifPresent(finding -> faults.add(finding, site, cause));
        }
      }
    }
  }

  private boolean blocksItsHolder(Occurrence.Lock lock) {
    return !locking.kinds().mayBe(lock.ids(), LockKind.RECURSIVE)
        && !locking.kinds().mayBe(lock.ids(), LockKind.ERROR_CHECKING);
  }

  private Optional<Finding> execute(Occurrence call, Occurrence again) {
    boolean given = isGiven(call, call.holding(), again);
    return Optional.of(
            executor.together(
                List.of(call), List.of(), given ? Executor.Effort.FULL : Executor.Effort.GLANCE))
        .filter(execution -> !execution.isRefuted())
        .map(execution -> word(call, again, execution, given));
  }

  /** The shortest way in which an exported function blocks on one of some locks, in every run. */
  private Optional<Occurrence> wayIn(List<LockId> ids) {
    return threads.all().stream()
        .filter(
            thread ->
                thread.is(Root.Kind.EXPORTED)
                    && !Vtables.isConstructor(thread.entry())
                    && !Vtables.isDestructor(thread.entry()))
        .flatMap(
            thread ->
                locking
                    .sources(thread, LockEvent.Kind.ACQUIRE, ids)
                    .filter(
                        source ->
                            source.mode() == Mode.EXCLUSIVE
                                && source.subject().isExportable()
                                && locking.events().isFirm(source))
                    .map(source -> Map.entry(source, thread)))
        .sorted(
            Comparator.comparingInt(
                    (Map.Entry<EventSite, ThreadInstance> way) -> way.getKey().depth())
                .thenComparingInt(way -> way.getKey().state().facts().list().size()))
        .flatMap(way -> locking.contexts().of(way.getKey(), way.getValue()).first(1).stream())
        .findFirst();
  }

  /** Whether the callback gets what the exported function needs to come to the lock. */
  private boolean isGiven(Occurrence call, Occurrence.Lock lock, Occurrence again) {
    Site site = call.primitive().site();
    Term object = again.subject().path().root();
    while (object.is(Term.Kind.LOAD)) {
      object = object.part(0).root();
    }
    Term parameter = object;
    return parameter.is(Term.Kind.PARAMETER)
        && IntStream.range(1, site.body().operandCount(site.value()))
            .mapToObj(i -> terms.of(site.function(), site.body().operand(site.value(), i)))
            .map(argument -> call.wholeChain().callers().liftPath(argument, terms))
            .anyMatch(
                argument ->
                    again.subject().path().replace(parameter, argument).equals(lock.path()));
  }

  private Finding word(Occurrence call, Occurrence again, Execution execution, boolean given) {
    Step held = narrator.hold(call, call.holding(), execution.run(0));
    Step calls = narrator.at(Step.Action.CALLS, "the client's function", call, execution.run(0));
    Step inner = narrator.event(Step.Action.WAITS, again, null);
    Step waits =
        new Step(
            inner.action(),
            inner.subject(),
            inner.shared(),
            Stream.concat(inner.stack().stream(), calls.stack().stream()).toList(),
            inner.shown(),
            inner.conditions());
    String lock = "`" + held.subject() + "`";
    return Finding.of(
        Rule.DOUBLE_LOCK,
        Premises.of(call)
            .and(execution.verdict())
            .and(
                Verdict.assuming(
                    Assumption.CALLBACK_REENTERS,
                    "the client's function calls `" + again.thread().entry().name() + "`"))
            .and(Verdict.assumingIf(!given, Assumption.CALLBACK_FINDS_OBJECT)),
        lock + " is held while the client's function runs, which blocks on it if it calls back",
        calls,
        List.of(narrator.story(call, held, calls, waits)),
        "release " + lock + " before the call, or document that the function must not call back");
  }
}
