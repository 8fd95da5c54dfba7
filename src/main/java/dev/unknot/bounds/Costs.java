package dev.unknot.bounds;

import static java.util.Objects.requireNonNull;

import dev.unknot.bounds.linear.Callees;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.transition.Norms.Constraint;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.bounds.transition.Transition;
import dev.unknot.bounds.transition.TransitionSystem;
import dev.unknot.budget.Budget;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Adds up the rounds of loops, across calls, callees first. */
public final class Costs {

  /**
   * The rounds of one scope.
   *
   * @param total with those of its callees
   * @param loops those of each of its own loops, by header
   */
  public record Cost(Bound total, Map<Integer, Bound> loops) {}

  public final Terms terms;
  public final Callees callees;
  private final CallGraph calls;
  private final Map<Global, Cost> costs = new HashMap<>();

  public Costs(Memory memory) {
    terms = Terms.cautious(memory);
    callees = new Callees(terms);
    calls = memory.calls();
  }

  Cost of(Global function) {
    Cost known = costs.get(function);
    if (known == null) {
      known = of(Scope.ofCall(terms, function));
      costs.put(function, known);
    }
    return known;
  }

  /** What one run of a call costs, in its callee's terms. */
  public Bound of(Call call) {
    if (!CallGraph.descends(call)) {
      return Bounds.ZERO;
    } else if (calls.isRecursive(call)) {
      return new Bound.Unknown(new Cause(Cause.Kind.RECURSION, Narrator.frame(call.site())));
    }
    Bound bound = of(call.callee()).total;
    boolean once =
        calls.at(call.site()).stream()
            .anyMatch(library -> library.primitive() != null && library.primitive().mutex() >= 0);
    // How often a library function calls back is not known.
    return call.kind() == Call.Kind.CALLBACK && !once
        ? Bounds.product(bound, Bounds.UNKNOWN)
        : bound;
  }

  public Cost of(Scope scope) {
    Map<Site, List<Call>> costly = new TreeMap<>();
    Bound blocked = Bounds.ZERO;
    for (Call call : calls.from(scope.function)) {
      Bound bound = scope.contains(call.site().block()) ? of(call) : Bounds.ZERO;
      if (!bound.isKnown()) {
        blocked = Bounds.sum(blocked, blamed(bound, Cause.Kind.CALL, call.site()));
      } else if (!bound.equals(Bounds.ZERO)) {
        costly.computeIfAbsent(call.site(), unused -> new ArrayList<>()).add(call);
      }
    }
    if (!blocked.isKnown()) {
      costly.clear();
    }
    Map<Integer, Bound> loops = new TreeMap<>();
    scope
        .headers()
        .forEach(
            header ->
                loops.put(
                    header, blamed(Bounds.UNKNOWN, Cause.Kind.LOOP, scope.statement(header))));
    if ((loops.isEmpty() && costly.isEmpty()) || !scope.isReducible()) {
      return new Cost(loops.values().stream().findFirst().orElse(blocked), loops);
    }
    Site first =
        loops.isEmpty()
            ? costly.keySet().iterator().next()
            : scope.statement(loops.keySet().iterator().next());
    Bound total;
    try {
      total = Bounds.sum(count(scope, costly, loops), blocked);
    } catch (ArithmeticException tooLarge) {
      total = Bounds.UNKNOWN;
    }
    return new Cost(
        blamed(
            Bounds.sizesIn(total).size() > Budget.BOUND_SIZES.size() ? Bounds.UNKNOWN : total,
            loops.isEmpty() ? Cause.Kind.CALL : Cause.Kind.LOOP,
            first),
        loops);
  }

  /** Fills in the bounds of the loops, and returns their sum with the calls'. */
  private Bound count(Scope scope, Map<Site, List<Call>> costly, Map<Integer, Bound> loops) {
    List<Term> wanted =
        costly.values().stream()
            .flatMap(List::stream)
            .flatMap(
                call ->
                    Bounds.sizesIn(of(call)).stream()
                        .flatMap(size -> size.atoms().keySet().stream())
                        .map(atom -> terms.lift(atom, call)))
            .toList();
    TransitionSystem system = new TransitionSystem(scope, wanted, callees::factsOf);
    Counts counts = new Counts(system, callees);

    Bound total = Bounds.ZERO;
    for (int header : List.copyOf(loops.keySet())) {
      Bound rounds = counts.of(system.from(header).stream().filter(one -> !one.failsTest).toList());
      Bound outer =
          loops.entrySet().stream()
              .filter(loop -> loop.getKey() < header && scope.flow.inLoop(loop.getKey(), header))
              .map(Map.Entry::getValue)
              .filter(bound -> !bound.isKnown())
              .findFirst()
              .orElse(null);
      if (rounds.isKnown() || outer != null) {
        loops.put(header, rounds.isKnown() || outer == null ? rounds : outer);
      }
      total = Bounds.sum(total, requireNonNull(loops.get(header)));
    }
    for (Map.Entry<Site, List<Call>> site :
        total.isKnown() ? costly.entrySet() : Set.<Map.Entry<Site, List<Call>>>of()) {
      List<Transition> passing =
          system.all().stream().filter(one -> one.blocks.get(site.getKey().block())).toList();
      Bound cost =
          site.getValue().stream()
              .map(call -> overAllRuns(call, passing, counts))
              .reduce(
                  Bounds.ZERO,
                  site.getValue().size() > 1 && scope.flow.repeats(site.getKey().value())
                      ? Bounds::sum
                      : Bounds::max);
      total = Bounds.sum(total, blamed(cost, Cause.Kind.CALL, site.getKey()));
    }

    return total;
  }

  private Bound overAllRuns(Call call, List<Transition> passing, Counts counts) {
    Bound total = Bounds.ZERO;
    for (Bound part : Bounds.summands(of(call)).toList()) {
      // A cost that is simply an argument can be amortised, as an inner loop's is.
      Linear size = part instanceof Bound.Size plain ? callees.lift(plain.value(), call) : null;
      Bound cost =
          size != null
              ? counts.magnitudes.total(
                  passing.stream().map(one -> new Constraint(one, null, one.during(size))).toList(),
                  1)
              : Bounds.product(
                  counts.of(passing),
                  Bounds.substitute(
                      part,
                      value ->
                          passing.stream()
                              .map(one -> counts.magnitudes.argument(value, call, one))
                              .reduce(Bounds.ZERO, Bounds::max)));
      total = Bounds.sum(total, cost);
    }
    return total;
  }

  public static Bound blamed(Bound bound, Cause.Kind kind, Site site) {
    return bound.isKnown() ? bound : Bounds.blaming(bound, new Cause(kind, Narrator.frame(site)));
  }
}
