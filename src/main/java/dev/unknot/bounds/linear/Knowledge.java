package dev.unknot.bounds.linear;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Constraints that hold together, with what the atoms in them mean, and the questions that they
 * answer.
 */
public final class Knowledge {
  /** Stands for the quantity whose bounds are sought. No constant is otherwise an atom. */
  private static final Term SOUGHT = Term.constant(0, Long.SIZE);

  /** That a quantity is at most {@code value / divisor}, rounded down. */
  public record Limit(Linear value, long divisor) {}

  /** A quantity, and what is known, in one case of a choice. */
  public record Case(Knowledge known, Linear value) {}

  private final List<Linear> constraints = new ArrayList<>();
  private final Set<Term> defined = new HashSet<>();
  private final Function<Term, List<Linear>> outside;

  /** {@code outside} says what types and callees tell of an atom. */
  public Knowledge(Collection<Linear> given, Function<Term, List<Linear>> outside) {
    this.outside = outside;
    constraints.addAll(given);
    given.forEach(this::define);
  }

  private void add(Linear constraint) {
    constraints.add(constraint);
    define(constraint);
  }

  private void define(Linear value) {
    for (Term atom : value.atoms().keySet()) {
      if (defined.add(atom)) {
        outside.apply(atom).forEach(this::add);
        if (atom.bits() == 1 || (atom.is(Op.ZEXT) && atom.part(0).bits() == 1)) {
          between(Linear.of(0), Linear.atom(atom), Linear.of(1));
        } else if (atom.is(Op.ZEXT)) {
          between(Linear.of(0), Linear.atom(atom), Linear.of((1L << atom.part(0).bits()) - 1));
        } else if (atom.is(Term.Kind.OPERATION) && atom.op().isBinary()) {
          defineBinary(atom);
        }
      }
    }
  }

  private void between(Linear low, Linear value, Linear high) {
    add(value.minus(low));
    add(high.minus(value));
  }

  private void defineBinary(Term atom) {
    Op op = atom.op();
    boolean unsigned = op == Op.UDIV || op == Op.UREM || op == Op.LSHR;
    Linear result = Linear.atom(atom);
    Linear left = unsigned ? Linear.ofUnsigned(atom.part(0)) : Linear.of(atom.part(0));
    Linear right = unsigned ? Linear.ofUnsigned(atom.part(1)) : Linear.of(atom.part(1));
    if (left == null || right == null) {
      return;
    }
    switch (op) {
      case SDIV, UDIV -> defineQuotient(result, left, right, unsigned);
      case LSHR, ASHR -> {
        if (right.isConstant() && right.constant() >= 0 && right.constant() < Integer.SIZE) {
          long divisor = 1L << right.constant();
          between(left.plus(1 - divisor), result.times(divisor), left);
        }
        if (unsigned) {
          between(Linear.of(0), result, left);
        }
      }
      case SREM, UREM -> defineRemainder(result, left, right, unsigned);
      case AND ->
          Stream.of(left, right)
              .filter(this::holds)
              .toList()
              .forEach(mask -> between(Linear.of(0), result, mask));
      case MUL -> {
        if (left.equals(right)) {
          add(result.minus(left));
          add(result);
        } else if (holds(left) && holds(right)) {
          add(result);
        }
      }
      default -> {}
    }
  }

  /** Division rounds towards zero, so the dividend's sign decides on which side the slack is. */
  private void defineQuotient(Linear result, Linear left, Linear right, boolean unsigned) {
    boolean natural = unsigned || holds(left);
    if (right.isConstant() && right.constant() > 0) {
      long slack = right.constant() - 1;
      boolean negative = !natural && holds(left.times(-1));
      between(
          left.plus(negative ? 0 : -slack),
          result.times(right.constant()),
          left.plus(natural ? 0 : slack));
    } else if (natural && (unsigned || holds(right))) {
      between(Linear.of(0), result.times(holds(right.plus(-2)) ? 2 : 1), left);
    }
    if (unsigned) {
      add(result);
    }
  }

  private void defineRemainder(Linear result, Linear left, Linear right, boolean unsigned) {
    if (unsigned || holds(right)) {
      between(right.times(-1).plus(1), result, right.plus(-1));
    }
    if (unsigned || holds(left)) {
      between(Linear.of(0), result, left);
    }
  }

  /**
   * Whether the constraints contradict each other, as far as those that touch {@code some} show.
   */
  public boolean excludes(List<Linear> some) {
    return some.stream().anyMatch(constraint -> isRefuted(constraint));
  }

  private boolean isRefuted(Linear constraint) {
    return Elimination.project(constraint, constraints, atom -> false).stream()
        .anyMatch(Elimination::isContradiction);
  }

  /** Whether a value is certainly at least 0. */
  public boolean holds(Linear value) {
    return value.isConstant()
        ? value.constant() >= 0
        : cases(value).stream().allMatch(one -> one.known.isRefuted(one.value.times(-1).plus(-1)));
  }

  /** The value in each case of the choices in it. */
  public List<Case> cases(Linear value) {
    return cases(value, Budget.CASE_SPLITS.size());
  }

  private List<Case> cases(Linear value, int splits) {
    Term choice =
        value.atoms().keySet().stream().filter(atom -> atom.is(Op.SELECT)).findFirst().orElse(null);
    if (choice == null || splits == 0) {
      define(value);
      return List.of(new Case(this, value));
    }
    List<Case> found = new ArrayList<>();
    for (int arm = 1; arm <= 2; arm++) {
      int taken = arm;
      UnaryOperator<Term> choose =
          atom ->
              atom.is(Op.SELECT) && atom.part(0).equals(choice.part(0)) ? atom.part(taken) : atom;
      for (List<Linear> when : Conditions.cases(choice.part(0), arm == 1)) {
        List<Linear> all =
            Stream.concat(
                    constraints.stream().map(known -> known.substitute(choose)), when.stream())
                .toList();
        found.addAll(new Knowledge(all, outside).cases(value.substitute(choose), splits - 1));
      }
    }
    return found;
  }

  /** Upper limits of a value in terms of some atoms alone. */
  public List<Limit> limits(Linear value, Predicate<Term> keep) {
    define(value);
    List<Limit> limits = new ArrayList<>();
    for (Linear found :
        Elimination.project(
            value.minus(Linear.atom(SOUGHT)),
            constraints,
            atom -> atom.equals(SOUGHT) || keep.test(atom))) {
      if (found.coefficient(SOUGHT) < 0) {
        limits.add(new Limit(found.without(SOUGHT), -found.coefficient(SOUGHT)));
      } else if (Elimination.isContradiction(found)) {
        limits.add(new Limit(Linear.of(0), 1));
      }
    }
    return limits;
  }

  /** What follows from one constraint about some atoms alone. */
  public List<Linear> consequences(Linear constraint, Predicate<Term> keep) {
    return constraint.all(keep)
        ? List.of(constraint)
        : Elimination.project(constraint, constraints, keep);
  }
}
