package dev.unknot.bounds.transition;

import dev.unknot.bounds.linear.Knowledge;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.budget.Budget;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A scope's transitions that can run, with what holds on each: its guards, and the invariants of
 * the loops before it.
 */
public final class TransitionSystem {

  public final Scope scope;
  private final Function<Term, List<Linear>> outside;
  private final Map<Integer, List<Linear>> invariants = new TreeMap<>();
  private final Map<Transition, Knowledge> knowledge = new HashMap<>();
  private List<Transition> transitions;
  private int uses;

  public TransitionSystem(Scope scope, List<Term> wanted, Function<Term, List<Linear>> outside) {
    this.scope = scope;
    this.outside = outside;
    Slice slice = new Slice(scope, wanted);
    transitions = Transitions.of(scope, slice);
    if (transitions.size() <= Budget.TRANSITIONS.size()) {
      scope.headers().forEach(header -> invariants.put(header, candidates(header, slice)));
    }
    // Houdini's method: assume every guess, and drop those that some transition does not keep.
    for (boolean dropped = true; dropped; ) {
      dropped = false;
      for (Transition transition : transitions) {
        List<Linear> guesses = invariants.get(transition.target);
        Knowledge known = guesses == null || guesses.isEmpty() ? null : on(transition);
        if (guesses != null
            && known != null
            && !known.excludes(transition.guards)
            && guesses.removeIf(guess -> !keeps(transition, known, guess))) {
          dropped = true;
          knowledge.keySet().removeIf(other -> other.source >= transition.target);
        }
      }
    }
    transitions =
        transitions.stream()
            .filter(transition -> isExhausted() || !on(transition).excludes(transition.guards))
            .toList();
  }

  private boolean keeps(Transition transition, Knowledge known, Linear guess) {
    Linear after = transition.after(guess);
    return transition.defines(guess, scope)
        && (transition.guards.contains(after)
            || (isBack(transition) && after.equals(guess))
            || known.holds(after));
  }

  private boolean isBack(Transition transition) {
    return transition.source >= transition.target;
  }

  /**
   * That a counter stays on one side of 0 or of its start, stays within a guard's reach, or that
   * the way in still holds.
   */
  private List<Linear> candidates(int header, Slice slice) {
    Set<Linear> guesses = new LinkedHashSet<>();
    List<Transition> entries =
        into(header).stream().filter(transition -> !isBack(transition)).toList();
    for (Term phi : slice.phisOf(header)) {
      Linear counter = Linear.atom(phi);
      guesses.addAll(List.of(counter, counter.plus(-1)));
      for (Transition entry : entries) {
        Linear gain = counter.minus(entry.after(counter));
        guesses.addAll(List.of(gain, gain.times(-1)));
      }
    }
    for (Transition transition : transitions) {
      for (Linear guard :
          transition.source == header && scope.flow.inLoop(header, transition.target)
              ? transition.guards
              : List.<Linear>of()) {
        guesses.add(guard.plus(1));
        guard.atoms().keySet().stream()
            .filter(scope::isPhi)
            .map(Linear::atom)
            .forEach(guesses::add);
      }
    }
    for (Transition entry : entries) {
      guesses.addAll(entry.guards);
      guesses.addAll(invariants.getOrDefault(entry.source, List.of()));
    }
    return guesses.stream()
        .filter(guess -> !guess.isConstant() && guess.all(atom -> scope.isSetAt(atom, header)))
        .limit(Budget.INVARIANTS.size())
        .collect(Collectors.toCollection(ArrayList::new));
  }

  public boolean isExhausted() {
    scope.terms.budgets().requireTime();
    return uses > Budget.TRANSITION_QUESTIONS.size();
  }

  public List<Transition> all() {
    return transitions;
  }

  public List<Transition> into(int location) {
    return transitions.stream().filter(transition -> transition.target == location).toList();
  }

  public List<Transition> from(int location) {
    return transitions.stream().filter(transition -> transition.source == location).toList();
  }

  /** The transitions that enter a loop from outside it. */
  public List<Transition> entering(int header) {
    return into(header).stream().filter(transition -> !isBack(transition)).toList();
  }

  /** The transitions that go back to a loop's header from inside it. */
  public List<Transition> returning(int header) {
    return into(header).stream().filter(this::isBack).toList();
  }

  /**
   * An SSA value keeps what held at its loop's last visit, so the invariants of dominating loops
   * still hold.
   */
  public Knowledge on(Transition transition) {
    uses += 1 + transitions.size() / 25; // An answer takes longer among more transitions.
    return knowledge.computeIfAbsent(
        transition,
        unused -> {
          Set<Linear> known = new LinkedHashSet<>(transition.guards);
          invariants.forEach(
              (header, facts) -> {
                if (transition.source >= 0 && scope.flow.dominates(header, transition.source)) {
                  known.addAll(facts);
                }
              });
          return new Knowledge(known, outside);
        });
  }
}
