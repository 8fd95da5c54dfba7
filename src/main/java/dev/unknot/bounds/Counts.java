package dev.unknot.bounds;

import dev.unknot.bounds.linear.Callees;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.transition.Norms;
import dev.unknot.bounds.transition.Norms.Constraint;
import dev.unknot.bounds.transition.Norms.Norm;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.bounds.transition.Transition;
import dev.unknot.bounds.transition.TransitionSystem;
import dev.unknot.budget.Budget;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Transition bounds: how often some transitions run in all. Each run is paid for by a variable that
 * is positive then, and falls before the next, so there are no more runs than the variable is ever
 * given. This and {@link Magnitudes} call each other; a question that comes back to itself has no
 * answer.
 */
public final class Counts {
  /** Questions that one loop or call may lead to. */
  private static final int FUEL = 600;

  public final Magnitudes magnitudes;
  private final TransitionSystem system;
  private final Scope scope;
  private final Map<Object, Bound> answers = new HashMap<>();
  private final Set<Object> open = new HashSet<>();
  private final Map<List<Object>, Norm> norms = new HashMap<>();
  private int fuel;
  private int cutShort;

  public Counts(TransitionSystem system, Callees callees) {
    this.system = system;
    scope = system.scope;
    magnitudes = new Magnitudes(system, this, callees);
  }

  /** Answers a question once. An answer that was cut short is kept only if it is a bound. */
  Bound answer(Object question, Supplier<Bound> work) {
    Bound known = answers.get(question);
    if (known != null) {
      return known;
    }
    fuel = open.isEmpty() ? FUEL : fuel - 1;
    if (fuel < 0 || system.isExhausted() || isRegress(question) || !open.add(question)) {
      cutShort++;
      return Bounds.UNKNOWN;
    }
    int before = cutShort;
    try {
      known = work.get();
    } catch (ArithmeticException tooLarge) {
      known = Bounds.UNKNOWN;
    }
    open.remove(question);
    if (known.isKnown() || cutShort == before || open.isEmpty()) {
      answers.put(question, known);
    }
    return known;
  }

  /**
   * To ask about {@code i}, then {@code 2i + 1}, then {@code 4i + 3} would never come to an end.
   */
  private boolean isRegress(Object question) {
    return question instanceof Norm norm
        && open.stream()
                .filter(other -> other instanceof Norm asked && asked.location == norm.location)
                .count()
            >= Budget.BOUND_REGRESS.size();
  }

  Norm norm(int location, Linear value) {
    return norms.computeIfAbsent(
        List.of(location, value), unused -> Norms.of(system, location, value));
  }

  Bound of(List<Transition> transitions) {
    return transitions.isEmpty()
        ? Bounds.ZERO
        : answer(Set.copyOf(transitions), () -> count(transitions));
  }

  private Bound count(List<Transition> transitions) {
    int source = transitions.get(0).source;
    int left = loopLeftBy(transitions);
    Map<Integer, List<Transition>> bySource =
        transitions.stream()
            .collect(Collectors.groupingBy(one -> one.source, TreeMap::new, Collectors.toList()));
    if (source == Scope.START && bySource.size() == 1) {
      return Bounds.ONE;
    } else if (transitions.stream().allMatch(one -> one.target == Scope.END)
        || isEntryOfOuterLoop(transitions)) {
      return Bounds.ONE;
    }
    Bound best = left >= 0 ? of(system.entering(left)) : Bounds.UNKNOWN;
    if (best instanceof Bound.Constant) {
      return best;
    } else if (bySource.size() > 1) {
      return Bounds.better(
          best, bySource.values().stream().map(this::of).reduce(Bounds.ZERO, Bounds::sum));
    }
    Logarithms logarithms = new Logarithms(system, this);
    for (Linear norm : localBounds(transitions)) {
      List<Transition> guarded =
          transitions.stream().filter(one -> system.on(one).holds(norm.plus(-1))).toList();
      best =
          Bounds.better(best, withRest(transitions, guarded, () -> logarithms.of(guarded, norm)));
      Norm start = norm(source, norm);
      List<Transition> paid =
          guarded.stream().filter(one -> isPaid(one, start, step -> fall(step) > 0)).toList();
      best =
          Bounds.better(
              best, withRest(transitions, paid, () -> supply(start, shortestFall(start))));
      if (!best.isKnown()) {
        List<Transition> spent =
            guarded.stream()
                .filter(one -> isPaid(one, start, step -> fall(step) > 0 || usesUp(step)))
                .toList();
        best = spent.equals(paid) ? best : withRest(transitions, spent, () -> supply(start, 1));
      }
    }
    return best.isKnown() ? best : byArrivals(transitions);
  }

  /** A loop that lies in no other is entered once. */
  private boolean isEntryOfOuterLoop(List<Transition> transitions) {
    int target = transitions.get(0).target;
    return target >= 0
        && transitions.stream().allMatch(one -> one.target == target && one.source < target)
        && scope
            .headers()
            .noneMatch(header -> header != target && scope.flow.inLoop(header, target));
  }

  /**
   * Transitions that leave a header run no more often than control gets there, and those that leave
   * its loop are counted apart.
   */
  private Bound byArrivals(List<Transition> transitions) {
    int source = transitions.get(0).source;
    List<Transition> staying =
        transitions.stream().filter(one -> scope.flow.inLoop(source, one.target)).toList();
    if (!staying.isEmpty() && staying.size() < transitions.size()) {
      return withRest(transitions, staying, () -> of(staying));
    }
    return staying.isEmpty() || transitions.stream().anyMatch(one -> one.target == source)
        ? Bounds.UNKNOWN
        : of(system.into(source));
  }

  private Bound withRest(List<Transition> all, List<Transition> some, Supplier<Bound> bound) {
    Bound part = some.isEmpty() ? Bounds.UNKNOWN : bound.get();
    return part.isKnown()
        ? Bounds.sum(part, of(all.stream().filter(one -> !some.contains(one)).toList()))
        : part;
  }

  /** The outermost loop that they all leave, or -1. */
  private int loopLeftBy(List<Transition> transitions) {
    return scope
        .headers()
        .filter(
            header ->
                transitions.stream()
                    .allMatch(
                        one ->
                            scope.flow.inLoop(header, one.source)
                                && !scope.flow.inLoop(header, one.target)))
        .findFirst()
        .orElse(-1);
  }

  /** The norms that the guards of one of the transitions keep positive. */
  private List<Linear> localBounds(List<Transition> transitions) {
    int source = transitions.get(0).source;
    Transition first =
        transitions.stream()
            .filter(one -> scope.flow.inLoop(source, one.target))
            .findFirst()
            .orElse(transitions.get(0));
    return first.guards.stream()
        .flatMap(
            guard ->
                system.on(first).consequences(guard, atom -> scope.isSetAt(atom, source)).stream())
        .filter(
            guard ->
                guard.mentions(
                    leaf ->
                        scope.isPhi(leaf)
                            && scope.flow.isHeader(Terms.definingBlock(leaf))
                            && scope.flow.inLoop(Terms.definingBlock(leaf), source)))
        .map(guard -> guard.plus(1))
        .distinct()
        .toList();
  }

  /**
   * Whether the variable falls, or is given up, on every way from a transition back to its source.
   */
  private boolean isPaid(Transition transition, Norm start, Predicate<Constraint> pays) {
    List<Norm> variable = start.variable();
    Set<Norm> reached = new HashSet<>();
    Deque<Norm> work = new ArrayDeque<>(List.of(start));
    for (Norm at = work.poll(); at != null; at = work.poll()) {
      for (Norm next : variable) {
        for (Constraint step : next.constraints) {
          if (at.equals(step.from())
              && (!at.equals(start) || step.transition().equals(transition))
              && !pays.test(step)
              && reached.add(next)) {
            work.add(next);
          }
        }
      }
    }
    return !reached.contains(start);
  }

  /** Whether a step leaves nothing of a variable, which therefore fell since it was positive. */
  private boolean usesUp(Constraint step) {
    Linear after = step.value();
    return after != null && system.on(step.transition()).holds(after.times(-1));
  }

  private long fall(Constraint step) {
    Linear change = step.change();
    if (change == null) {
      return 0;
    }
    return change.isConstant()
        ? Math.max(0, -change.constant())
        : system.on(step.transition()).holds(change.times(-1).plus(-1)) ? 1 : 0;
  }

  private long shortestFall(Norm start) {
    List<Norm> variable = start.variable();
    return variable.stream()
        .flatMap(norm -> norm.constraints.stream())
        .filter(step -> step.from() != null && variable.contains(step.from()))
        .mapToLong(this::fall)
        .filter(fall -> fall > 0)
        .min()
        .orElse(1);
  }

  /** All that a variable is ever given, by resets and increments, in steps of a length. */
  Bound supply(Norm start, long length) {
    List<Norm> variable = start.variable();
    // A value that lives twice at one place could be spent twice.
    if (variable.stream().map(norm -> norm.location).distinct().count() < variable.size()) {
      return Bounds.UNKNOWN;
    }
    return answer(
        List.of(start, length),
        () -> {
          Bound total = magnitudes.increments(variable, length);
          for (Norm norm : total.isKnown() ? variable : List.<Norm>of()) {
            List<Constraint> resets =
                norm.constraints.stream()
                    .filter(step -> step.from() == null || !variable.contains(step.from()))
                    .toList();
            total = Bounds.sum(total, magnitudes.total(resets, length));
          }
          return total;
        });
  }
}
