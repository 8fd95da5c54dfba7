package dev.unknot.concurrency.context;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.model.Behaviour;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells the locks that a call always sets up or destroys, and the objects that it always frees. */
final class LifeEvents {
  /** What becomes of the lock or object. */
  enum Kind {
    INITIALISED,
    DESTROYED,
    FREED
  }

  /** One such thing, in the terms of the function that makes the call. */
  record Event(Kind kind, Term subject) {}

  private final Terms terms;
  private final Map<Global, List<Event>> inside = new HashMap<>();
  private final Map<Global, Map<Event, List<Integer>>> sites = new HashMap<>();

  LifeEvents(Terms terms) {
    this.terms = terms;
  }

  /** The calls of a function that bring an event about. */
  List<Integer> callsOf(Global function, Kind kind, Term subject) {
    return sites
        .computeIfAbsent(function, this::list)
        .getOrDefault(new Event(kind, subject), List.of());
  }

  private Map<Event, List<Integer>> list(Global function) {
    Map<Event, List<Integer>> found = new HashMap<>();
    for (Call call : terms.memory().calls().from(function)) {
      of(call)
          .forEach(
              event ->
                  found
                      .computeIfAbsent(event, unused -> new ArrayList<>())
                      .add(call.site().value()));
    }
    return found;
  }

  private List<Event> of(Call call) {
    if (CallGraph.descends(call) && call.resolution() == Call.Resolution.DIRECT) {
      return always(call.callee()).stream()
          .map(event -> new Event(event.kind, terms.liftPath(event.subject, call)))
          .toList();
    }
    Behaviour.Effects effects = call.behaviour().effects();
    Kind kind =
        call.is(Role.INIT)
            ? Kind.INITIALISED
            : effects == Behaviour.Effects.DESTROYS
                ? Kind.DESTROYED
                : effects == Behaviour.Effects.FREES ? Kind.FREED : null;
    Term subject =
        kind == null
            ? null
            : terms.argument(
                call, call.is(Role.INIT) ? requireNonNull(call.primitive()).object() : 0);
    return kind == null || subject == null ? List.of() : List.of(new Event(kind, subject.erased()));
  }

  private List<Event> always(Global function) {
    List<Event> known = inside.putIfAbsent(function, List.of());
    if (known == null) {
      terms.budgets().requireTime();
      ControlFlow flow = terms.memory().shapes().flow(function);
      known =
          terms
              .budgets()
              .limit(
                  Budget.LIFE_EVENTS,
                  terms.memory().calls().from(function).stream()
                      .filter(call -> flow.isUnavoidable(call.site().value()))
                      .flatMap(call -> of(call).stream())
                      .filter(event -> event.subject.isExportable() && event.subject.loads() <= 1)
                      .distinct());
      inside.put(function, known);
    }
    return known;
  }
}
