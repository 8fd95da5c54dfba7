package dev.unknot.bounds;

import dev.unknot.bounds.linear.Callees;
import dev.unknot.bounds.linear.Knowledge;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.transition.Norms.Constraint;
import dev.unknot.bounds.transition.Norms.Norm;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.bounds.transition.Transition;
import dev.unknot.bounds.transition.TransitionSystem;
import dev.unknot.ir.Op;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Variable bounds: how large a value can be on a transition, and how much it comes to over all
 * their runs.
 */
public final class Magnitudes {
  private final TransitionSystem system;
  private final Scope scope;
  private final Counts counts;
  private final Callees callees;

  Magnitudes(TransitionSystem system, Counts counts, Callees callees) {
    this.system = system;
    this.counts = counts;
    this.callees = callees;
    scope = system.scope;
  }

  /** An upper bound of a value on a transition, and of 0. */
  public Bound of(Linear value, Transition transition) {
    return value.isConstant()
        ? Bounds.size(value)
        : counts.answer(
            List.of(value, transition),
            () ->
                system.on(transition).cases(value).stream()
                    .map(one -> inCase(one.value(), one.known(), transition))
                    .reduce(Bounds.ZERO, Bounds::max));
  }

  private Bound inCase(Linear value, Knowledge known, Transition transition) {
    Bound best = Bounds.UNKNOWN;
    for (Predicate<Term> keep : List.<Predicate<Term>>of(atom -> false, scope::isSymbol)) {
      for (Knowledge.Limit limit :
          best instanceof Bound.Constant ? List.<Knowledge.Limit>of() : known.limits(value, keep)) {
        best = Bounds.better(best, Bounds.quotient(Bounds.size(limit.value()), limit.divisor()));
      }
    }
    if (best instanceof Bound.Constant || value.all(scope::isSymbol)) {
      return best;
    }
    best = Bounds.better(best, byOperation(value, known, transition));
    if (transition.source != Scope.START) {
      for (Knowledge.Limit limit :
          known.limits(value, atom -> scope.isSetAt(atom, transition.source))) {
        if (!limit.value().all(scope::isSymbol)) {
          best =
              Bounds.better(
                  best,
                  Bounds.quotient(
                      largest(counts.norm(transition.source, limit.value())), limit.divisor()));
        }
      }
    }
    return best.isKnown() ? best : throughOperations(value, known, transition);
  }

  private boolean isOperation(Term atom) {
    return !scope.isSymbol(atom) && (atom.is(Op.MUL) || callees.resultOf(atom) != null);
  }

  /** Bounds a product or a callee's result by itself, and adds the rest. */
  private Bound byOperation(Linear value, Knowledge known, Transition transition) {
    Term atom =
        value.atoms().keySet().stream()
            .filter(one -> value.coefficient(one) > 0 && isOperation(one))
            .findFirst()
            .orElse(null);
    if (atom == null) {
      return Bounds.UNKNOWN;
    }
    Call call = callees.resultOf(atom);
    Bound part = Bounds.UNKNOWN;
    if (call == null) {
      Linear left = Linear.of(atom.part(0));
      Linear right = Linear.of(atom.part(1));
      part =
          known.holds(left) || known.holds(right)
              ? Bounds.product(of(left, transition), of(right, transition))
              : part;
    } else if (transition.blocks.get(call.site().block())) {
      part =
          Bounds.substitute(
              callees.largestResult(call.callee()), size -> argument(size, call, transition));
    }
    return Bounds.sum(
        Bounds.product(new Bound.Constant(value.coefficient(atom)), part),
        of(value.without(atom), transition));
  }

  /** For a value that a guard ties to a product or a result. */
  private Bound throughOperations(Linear value, Knowledge known, Transition transition) {
    Bound best = Bounds.UNKNOWN;
    for (Knowledge.Limit limit :
        known.limits(value, atom -> scope.isSymbol(atom) || isOperation(atom))) {
      best =
          Bounds.better(
              best,
              Bounds.quotient(byOperation(limit.value(), known, transition), limit.divisor()));
    }
    return best;
  }

  /** A size of a callee's bound, at a call that a transition may make. */
  Bound argument(Linear size, Call call, Transition transition) {
    Linear value = callees.lift(size, call);
    return value == null ? Bounds.UNKNOWN : of(transition.during(value), transition);
  }

  /** The largest reset of a norm's variable, plus all its increments. */
  private Bound largest(Norm start) {
    return counts.answer(
        start,
        () -> {
          List<Norm> variable = start.variable();
          Bound largest = Bounds.ZERO;
          for (Constraint step :
              variable.stream().flatMap(norm -> norm.constraints.stream()).toList()) {
            if (largest.isKnown() && (step.from() == null || !variable.contains(step.from()))) {
              largest = Bounds.max(largest, valueOf(step));
            }
          }
          return largest.isKnown() ? Bounds.sum(largest, increments(variable, 1)) : largest;
        });
  }

  private Bound valueOf(Constraint reset) {
    Linear value = reset.value();
    return value == null ? Bounds.UNKNOWN : of(value, reset.transition());
  }

  private Bound series(List<Constraint> steps) {
    Linear value = steps.get(0).value();
    List<Transition> transitions = steps.stream().map(Constraint::transition).distinct().toList();
    return value != null
            && transitions.size() == steps.size()
            && steps.stream().allMatch(step -> value.equals(step.value()))
        ? new Logarithms(system, counts).series(transitions, value)
        : Bounds.UNKNOWN;
  }

  Bound increments(List<Norm> variable, long length) {
    Bound total = Bounds.ZERO;
    for (Norm norm : variable) {
      List<Constraint> changes =
          norm.constraints.stream()
              .filter(step -> step.from() != null && variable.contains(step.from()))
              .map(step -> new Constraint(step.transition(), null, step.change()))
              .toList();
      total = total.isKnown() ? Bounds.sum(total, total(changes, length)) : total;
    }
    return total;
  }

  /** The sum of what some transitions hand on, over all their runs, in steps of a length. */
  Bound total(List<Constraint> steps, long length) {
    Map<Complexity, List<Constraint>> alike = new LinkedHashMap<>();
    Bound total = Bounds.ZERO;
    for (Constraint step : steps) {
      Bound value = valueOf(step);
      if (!value.isKnown()) {
        total = Bounds.sum(total, moved(List.of(step)));
      } else if (!value.equals(Bounds.ZERO)) {
        alike.computeIfAbsent(Complexity.of(value), unused -> new ArrayList<>()).add(step);
      }
    }
    for (List<Constraint> group : total.isKnown() ? alike.values() : List.<List<Constraint>>of()) {
      Bound each =
          Bounds.steps(group.stream().map(this::valueOf).reduce(Bounds.ZERO, Bounds::max), length);
      Bound runs = counts.of(group.stream().map(Constraint::transition).distinct().toList());
      Bound plain = Bounds.product(runs, each);
      total =
          Bounds.sum(
              total,
              runs instanceof Bound.Constant || each instanceof Bound.Constant
                  ? plain
                  : Bounds.better(Bounds.better(plain, moved(group)), series(group)));
    }
    return total;
  }

  /**
   * A reset chain: where each transition uses up the variable that it hands on, they hand on no
   * more than that is ever given.
   */
  private Bound moved(List<Constraint> steps) {
    Map<Norm, List<Constraint>> bySource = new LinkedHashMap<>();
    for (Constraint step : steps) {
      Norm from = step.from() != null ? step.from() : normOf(step);
      if (from == null
          || step.change() == null
          || from.variable().stream()
              .flatMap(norm -> norm.constraints.stream())
              .anyMatch(
                  other ->
                      other.transition().equals(step.transition()) && from.equals(other.from()))) {
        return Bounds.UNKNOWN;
      }
      bySource
          .computeIfAbsent(from, unused -> new ArrayList<>())
          .add(
              new Constraint(
                  step.transition(), null, step.from() == null ? Linear.of(0) : step.change()));
    }
    Bound total = Bounds.ZERO;
    for (Map.Entry<Norm, List<Constraint>> source : bySource.entrySet()) {
      List<Constraint> extra = source.getValue();
      total =
          Bounds.sum(
              total,
              counts.answer(
                  List.of(source.getKey(), extra),
                  () -> Bounds.sum(counts.supply(source.getKey(), 1), total(extra, 1))));
    }
    return total;
  }

  private @Nullable Norm normOf(Constraint step) {
    Linear value = step.change();
    int source = step.transition().source;
    return value == null
            || source == Scope.START
            || value.all(scope::isSymbol)
            || !value.all(atom -> scope.isSetAt(atom, source))
        ? null
        : counts.norm(source, value);
  }
}
