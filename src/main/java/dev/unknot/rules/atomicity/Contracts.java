package dev.unknot.rules.atomicity;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.context.Guard;
import dev.unknot.concurrency.context.ThreadContext;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.model.Policy;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds every sequence of the program, and sorts them by the two operations that they call. */
public final class Contracts {
  /**
   * That two functions are called under one lock.
   *
   * @param impliedAt the first call of each place that does so
   * @param declared whether the configuration lists it
   */
  public record Contract(
      String first, String second, List<String> locks, List<Frame> impliedAt, boolean declared) {}

  private final Terms terms;
  private final Locking locking;
  private final CallPairs pairs;
  private final Map<Call, List<Term>> retaken = new HashMap<>();
  private final Map<List<Global>, List<Sequence>> sequences = new LinkedHashMap<>();

  public Contracts(Terms terms, Locking locking, Policy policy, SharedData shared) {
    this.terms = terms;
    this.locking = locking;
    pairs = new CallPairs(terms, locking, policy, shared);
    for (Global function : shared.contexts().functions()) {
      for (CallPair pair : pairs.in(function)) {
        add(pair, shared.contexts().of(function));
      }
    }
  }

  private void add(CallPair pair, List<ThreadContext> contexts) {
    Call first = pair.first().get(0);
    Call second = pair.second().get(0);
    Summaries summaries = locking.summaries();
    List<Term> dropped = dropped(first, second);
    Term state = pair.state();
    Set<List<Object>> seen = new HashSet<>();
    for (State<HeldSet> atSecond : summaries.anywhereBefore(second)) {
      // The path to the second call most likely came through the state that agrees with it best.
      State<HeldSet> atFirst =
          summaries.anywhereBefore(first).stream()
              .filter(one -> one.facts().and(atSecond.facts()) != null)
              .max(
                  Comparator.comparingLong(
                      one ->
                          one.property().held().stream()
                              .filter(atSecond.property().held()::contains)
                              .count()))
              .orElse(null);
      for (ThreadContext context : contexts) {
        if (atFirst == null
            || atSecond.speculative()
            || context.isEarly(second.site())
            || !context.admits(atSecond)
            || (state != null
                && context.privacy(state, second.site()) == ThreadContext.Privacy.UNPUBLISHED)) {
          continue;
        }
        List<Guard> across =
            context.guards(atSecond).stream()
                .filter(
                    guard ->
                        context.guards(atFirst).contains(guard)
                            && dropped.stream().map(context::lift).noneMatch(guard.path()::equals))
                .toList();
        Term lifted = state == null ? null : context.lift(state);
        if (seen.add(
            List.of(
                context.thread(),
                across.stream().map(Guard::ids).toList(),
                Optional.ofNullable(lifted),
                context.phase()))) {
          sequences
              .computeIfAbsent(pair.contract(), unused -> new ArrayList<>())
              .add(new Sequence(pair, context, atFirst, atSecond, across, lifted));
        }
      }
    }
  }

  /**
   * The locks that a call on every path between two others lets go of and takes again, as a wait
   * does.
   */
  private List<Term> dropped(Call first, Call second) {
    ControlFlow flow = terms.memory().shapes().flow(first.caller());
    return terms.memory().calls().from(first.caller()).stream()
        .filter(
            call ->
                call.site().value() > first.site().value()
                    && flow.alwaysPrecedes(call.site().value(), second.site().value()))
        .flatMap(call -> retaken.computeIfAbsent(call, this::retakenBy).stream())
        .toList();
  }

  private List<Term> retakenBy(Call call) {
    return locking.events().sourcesAt(call).stream()
        .filter(
            source ->
                source.kind() == LockEvent.Kind.ACQUIRE
                    && !source.holding().equals(source.state().property())
                    && !source.holding().holds(source.subject()))
        .map(EventSite::subject)
        .distinct()
        .toList();
  }

  Collection<List<Sequence>> byContract() {
    return sequences.values();
  }

  boolean isDeclared(Sequence sequence) {
    return pairs.isListed(sequence.pair().contract(), false);
  }

  /**
   * The contracts that some place implies, or that the configuration declares and the program uses.
   */
  public List<Contract> list() {
    List<Contract> contracts = new ArrayList<>();
    sequences.forEach(
        (operations, all) -> {
          List<Sequence> atomic = all.stream().filter(Sequence::impliesContract).toList();
          if (!atomic.isEmpty() || isDeclared(all.get(0))) {
            contracts.add(
                new Contract(
                    operations.get(0).name(),
                    operations.get(1).name(),
                    atomic.stream()
                        .flatMap(one -> one.across().stream())
                        .flatMap(guard -> guard.ids().stream())
                        .map(locking.names()::of)
                        .distinct()
                        .sorted()
                        .toList(),
                    atomic.stream()
                        .map(one -> Narrator.frame(one.pair().first().get(0).site()))
                        .distinct()
                        .toList(),
                    isDeclared(all.get(0))));
          }
        });
    contracts.sort(Comparator.comparing(Contract::first).thenComparing(Contract::second));
    return contracts;
  }
}
