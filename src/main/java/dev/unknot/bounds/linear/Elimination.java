package dev.unknot.bounds.linear;

import dev.unknot.budget.Budget;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Fourier-Motzkin elimination over the integers. Where it runs out of room it drops constraints,
 * and so only knows less.
 */
public final class Elimination {

  private Elimination() {}

  public static boolean isContradiction(Linear constraint) {
    return constraint.isConstant() && constraint.constant() < 0;
  }

  /** What {@code goal}, and the constraints that bear on it, say of the atoms to keep. */
  static List<Linear> project(Linear goal, List<Linear> known, Predicate<Term> keep) {
    List<Linear> system = related(goal, known, keep);
    for (Term atom = cheapest(system, keep); atom != null; atom = cheapest(system, keep)) {
      system = eliminate(system, atom);
    }
    return system;
  }

  private static List<Linear> related(Linear goal, List<Linear> known, Predicate<Term> keep) {
    List<Linear> system = new ArrayList<>(List.of(goal.dividedBy(goal.divisor())));
    Set<Term> open = new HashSet<>();
    BitSet taken = new BitSet();
    for (int next = 0; next < system.size() && system.size() < Budget.CONSTRAINTS.size(); next++) {
      for (Term atom : system.get(next).atoms().keySet()) {
        for (int i = keep.test(atom) || !open.add(atom) ? known.size() : 0; i < known.size(); i++) {
          if (!taken.get(i) && known.get(i).atoms().containsKey(atom)) {
            taken.set(i);
            system.add(known.get(i));
          }
        }
      }
    }
    return system;
  }

  private static @Nullable Term cheapest(List<Linear> system, Predicate<Term> keep) {
    Map<Term, int[]> signs = new LinkedHashMap<>();
    for (Linear constraint : system) {
      constraint
          .atoms()
          .forEach(
              (atom, factor) ->
                  signs.computeIfAbsent(atom, unused -> new int[2])[factor > 0 ? 0 : 1]++);
    }
    Term best = null;
    int least = Integer.MAX_VALUE;
    for (Map.Entry<Term, int[]> entry : signs.entrySet()) {
      int pairs = entry.getValue()[0] * entry.getValue()[1];
      if (pairs < least && !keep.test(entry.getKey())) {
        best = entry.getKey();
        least = pairs;
      }
    }
    return best;
  }

  private static List<Linear> eliminate(List<Linear> system, Term atom) {
    Map<Map<Term, Long>, Linear> tightest = new LinkedHashMap<>();
    for (Linear lower : system) {
      long up = lower.coefficient(atom);
      if (up == 0) {
        keepTighter(tightest, lower);
      }
      for (Linear upper : up > 0 ? system : List.<Linear>of()) {
        long down = -upper.coefficient(atom);
        Linear sum =
            down > 0 && tightest.size() < Budget.CONSTRAINTS.size()
                ? combine(lower, down, upper, up)
                : null;
        if (sum != null && isContradiction(sum)) {
          return List.of(sum);
        } else if (sum != null && !sum.isConstant()) {
          keepTighter(tightest, sum);
        }
      }
    }
    return new ArrayList<>(tightest.values());
  }

  private static @Nullable Linear combine(Linear one, long times, Linear other, long otherTimes) {
    try {
      Linear sum = one.times(times).plus(other.times(otherTimes));
      return sum.dividedBy(sum.divisor());
    } catch (ArithmeticException tooLarge) {
      return null;
    }
  }

  private static void keepTighter(Map<Map<Term, Long>, Linear> tightest, Linear constraint) {
    tightest.merge(
        constraint.atoms(),
        constraint,
        (old, next) -> next.constant() < old.constant() ? next : old);
  }
}
