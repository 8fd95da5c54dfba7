package dev.unknot.bounds.linear;

import dev.unknot.symbolic.term.Term;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A sum of multiples of atoms, which are the terms that are not sums themselves, and a constant. As
 * a constraint it says that it is at least 0. Arithmetic that overflows throws.
 */
public record Linear(Map<Term, Long> atoms, long constant) {
  public static Linear of(long constant) {
    return new Linear(Map.of(), constant);
  }

  public static Linear atom(Term atom) {
    return new Linear(Map.of(atom, 1L), 0);
  }

  /** A term as a mathematical integer: nothing overflows, and no widening changes a value. */
  public static Linear of(Term term) {
    return switch (term.kind()) {
      case CONSTANT -> of(term.number());
      case OFFSET -> of(term.base()).plus(term.offset());
      case INDEX -> of(term.part(0)).plus(of(term.part(1)).times(term.number()));
      case OPERATION -> operation(term);
      default -> atom(term);
    };
  }

  private static Linear operation(Term term) {
    if (term.bits() == 1 || term.part(0).bits() == 1) {
      return atom(term);
    }
    Linear left = of(term.part(0));
    Linear right = term.op().isBinary() ? of(term.part(1)) : left;
    return switch (term.op()) {
      case ADD -> left.plus(right);
      case SUB -> left.minus(right);
      case MUL ->
          right.isConstant()
              ? left.times(right.constant)
              : left.isConstant() ? right.times(left.constant) : atom(term);
      case SHL ->
          right.isConstant() && right.constant >= 0 && right.constant < Integer.SIZE
              ? left.times(1L << right.constant)
              : atom(term);
      case SEXT -> left;
      // A byte or short is read as unsigned here and as signed elsewhere, so those are two atoms.
      case ZEXT ->
          term.part(0).bits() < Integer.SIZE && term.part(0).is(Term.Kind.LOAD) ? atom(term) : left;
      case TRUNC -> term.bits() >= Integer.SIZE ? left : atom(term);
      default -> atom(term);
    };
  }

  /** A term that is read as unsigned, or null for a constant that is then too large. */
  static @Nullable Linear ofUnsigned(Term term) {
    if (!term.is(Term.Kind.CONSTANT) || term.number() >= 0) {
      return of(term);
    }
    return term.bits() < Long.SIZE ? of(term.number() + (1L << term.bits())) : null;
  }

  public boolean isConstant() {
    return atoms.isEmpty();
  }

  public long coefficient(Term atom) {
    return atoms.getOrDefault(atom, 0L);
  }

  public Linear plus(long more) {
    return new Linear(atoms, Math.addExact(constant, more));
  }

  public Linear plus(Linear other) {
    Map<Term, Long> sum = new LinkedHashMap<>(atoms);
    other.atoms.forEach((atom, factor) -> sum.merge(atom, factor, Math::addExact));
    sum.values().removeIf(factor -> factor == 0);
    return new Linear(sum, Math.addExact(constant, other.constant));
  }

  public Linear minus(Linear other) {
    return plus(other.times(-1));
  }

  public Linear times(long factor) {
    if (factor == 0 || factor == 1) {
      return factor == 0 ? of(0) : this;
    }
    Map<Term, Long> scaled = new LinkedHashMap<>();
    atoms.forEach((atom, own) -> scaled.put(atom, Math.multiplyExact(own, factor)));
    return new Linear(scaled, Math.multiplyExact(constant, factor));
  }

  /** The greatest common divisor of the coefficients; 0 if there are none. */
  public long divisor() {
    long divisor = 0;
    for (long factor : atoms.values()) {
      for (long other = Math.absExact(factor); other != 0; ) {
        long rest = divisor % other;
        divisor = other;
        other = rest;
      }
    }
    return divisor;
  }

  /** This divided by a divisor of all its coefficients, and rounded down. */
  public Linear dividedBy(long divisor) {
    if (divisor <= 1) {
      return this;
    }
    Map<Term, Long> scaled = new LinkedHashMap<>();
    atoms.forEach((atom, factor) -> scaled.put(atom, factor / divisor));
    return new Linear(scaled, Math.floorDiv(constant, divisor));
  }

  public Linear without(Term atom) {
    return minus(atom(atom).times(coefficient(atom)));
  }

  public Linear substitute(UnaryOperator<Term> change) {
    return expand(atom -> of(change.apply(atom)));
  }

  public Linear expand(Function<Term, Linear> change) {
    Linear sum = of(constant);
    for (Map.Entry<Term, Long> entry : atoms.entrySet()) {
      sum = sum.plus(change.apply(entry.getKey()).times(entry.getValue()));
    }
    return sum;
  }

  public boolean all(Predicate<Term> test) {
    for (Term atom : atoms.keySet()) {
      if (!test.test(atom)) {
        return false;
      }
    }
    return true;
  }

  /** Whether some atom, or a part of one, passes the test. */
  public boolean mentions(Predicate<Term> test) {
    return !all(atom -> !atom.mentions(test));
  }
}
