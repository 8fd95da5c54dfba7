package dev.unknot.bounds.transition;

import dev.unknot.bounds.linear.Knowledge;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.budget.Budget;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The difference constraints of one norm: what it was before each transition, and what that was,
 * and so on backwards. Norms that feed each other in a cycle are one variable of the abstracted
 * program.
 */
public final class Norms {

  /** An expression at a loop header. */
  public static final class Norm {
    public final int location;
    final Linear value;
    public final List<Constraint> constraints = new ArrayList<>();
    private final @Nullable Norm feeds;
    private @Nullable Set<Norm> sources;

    private Norm(int location, Linear value, @Nullable Norm feeds) {
      this.location = location;
      this.value = value;
      this.feeds = feeds;
    }

    /** The norms whose value can reach this one, itself included. */
    private Set<Norm> sources() {
      if (sources == null) {
        List<Norm> found = new ArrayList<>(List.of(this));
        for (int i = 0; i < found.size(); i++) {
          found.get(i).constraints.stream()
              .flatMap(one -> Stream.ofNullable(one.from))
              .filter(norm -> !found.contains(norm))
              .distinct()
              .toList()
              .forEach(found::add);
        }
        sources = new LinkedHashSet<>(found);
      }
      return sources;
    }

    /** The variable that it belongs to. */
    public List<Norm> variable() {
      return sources().stream().filter(other -> other.sources().contains(this)).toList();
    }
  }

  /**
   * That after a transition a norm is at most {@code from} before it, or 0 without one, plus {@code
   * change}. A null change says that nothing is known.
   */
  public record Constraint(Transition transition, @Nullable Norm from, @Nullable Linear change) {
    public @Nullable Linear value() {
      return from == null || change == null ? change : change.plus(from.value);
    }
  }

  private final TransitionSystem system;
  private final Scope scope;
  private final List<Norm> norms = new ArrayList<>();

  private Norms(TransitionSystem system) {
    this.system = system;
    scope = system.scope;
  }

  public static Norm of(TransitionSystem system, int location, Linear value) {
    Norms graph = new Norms(system);
    graph.norms.add(new Norm(location, value, null));
    for (int i = 0; i < graph.norms.size(); i++) {
      graph.explain(graph.norms.get(i));
    }
    return graph.norms.get(0);
  }

  private void explain(Norm norm) {
    // The largest value comes first and sets a new norm's constant, so that the others fall short
    // of it.
    for (Transition transition :
        system.into(norm.location).stream()
            .sorted(Comparator.comparingLong(one -> -one.after(norm.value).constant()))
            .toList()) {
      norm.constraints.add(
          transition.defines(norm.value, scope)
              ? constrain(norm, transition, transition.after(norm.value))
              : new Constraint(transition, null, null));
    }
  }

  private Constraint constrain(Norm norm, Transition transition, Linear before) {
    int source = transition.source;
    for (Norm known : norms) {
      if (known.location == source && known.value.atoms().equals(before.atoms())) {
        return new Constraint(transition, known, before.minus(known.value));
      }
    }
    if (source == Scope.START || before.all(atom -> scope.isSetAt(atom, Scope.START))) {
      return new Constraint(transition, null, before);
    }
    int inARow = 0;
    for (Norm later = norm; later != null; later = later.feeds) {
      Constraint cycle = later.location == source ? closeCycle(transition, later, before) : null;
      if (cycle != null) {
        return cycle;
      }
      inARow += later.location == source ? 1 : 0;
    }
    if (!before.all(atom -> scope.isSetAt(atom, source))) {
      return throughLimit(norm, transition, before);
    } else if (inARow >= Budget.NORM_COPIES.size() || norms.size() >= Budget.NORMS.size()) {
      return new Constraint(transition, null, before);
    }
    Norm earlier = new Norm(source, before, norm);
    norms.add(earlier);
    return new Constraint(transition, earlier, Linear.of(0));
  }

  /**
   * Relates a value to the norm that it comes round to again, if it is that norm changed and not
   * another.
   */
  private @Nullable Constraint closeCycle(Transition transition, Norm norm, Linear before) {
    List<Term> moving =
        norm.value.atoms().keySet().stream()
            .filter(atom -> !scope.isSetAt(atom, Scope.START))
            .toList();
    if (!before.mentions(moving::contains)
        && before.all(atom -> scope.isSetAt(atom, transition.source))) {
      return null;
    }
    Linear change = before.minus(norm.value);
    Knowledge known = system.on(transition);
    if (known.holds(change.times(-1).plus(-1))) {
      return new Constraint(transition, norm, Linear.of(-1));
    } else if (known.holds(change.times(-1))) {
      return new Constraint(transition, norm, Linear.of(0));
    } else if (known.holds(before.times(-1))) {
      return new Constraint(transition, null, Linear.of(0));
    }
    return moving.stream().allMatch(atom -> change.coefficient(atom) == 0)
        ? new Constraint(transition, norm, change)
        : null;
  }

  /** Goes on with the part of a value that the source knows, and takes the rest as a change. */
  private Constraint throughLimit(Norm norm, Transition transition, Linear before) {
    Linear carried =
        before.expand(
            atom -> scope.isSetAt(atom, transition.source) ? Linear.atom(atom) : Linear.of(0));
    if (carried.all(atom -> scope.isSetAt(atom, Scope.START))) {
      return new Constraint(transition, null, before);
    }
    Constraint rest = constrain(norm, transition, carried);
    return new Constraint(
        transition,
        rest.from,
        rest.change == null ? null : rest.change.plus(before.minus(carried)));
  }
}
