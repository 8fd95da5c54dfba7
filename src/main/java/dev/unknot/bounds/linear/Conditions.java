package dev.unknot.bounds.linear;

import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import java.util.stream.Stream;

/** Turns branch conditions into linear constraints. */
public final class Conditions {
  private static final List<List<Linear>> ALWAYS = List.of(List.of());

  private Conditions() {}

  /** The cases in which a condition has a truth value, each as the constraints that then hold. */
  public static List<List<Linear>> cases(Term condition, boolean holds) {
    if (condition.is(Term.Kind.CONSTANT)) {
      return (condition.number() != 0) == holds ? ALWAYS : List.of();
    } else if (!condition.is(Term.Kind.OPERATION)) {
      Linear flag = Linear.atom(condition);
      return List.of(List.of(holds ? flag.plus(-1) : flag.times(-1)));
    }
    Term left = condition.part(0);
    Term right = condition.op().isCast() ? left : condition.part(1);
    return switch (condition.op()) {
      case XOR -> right.is(Term.Kind.CONSTANT) ? cases(left, !holds) : ALWAYS;
      case AND, OR ->
          condition.is(Op.AND) == holds
              ? both(cases(left, holds), cases(right, holds))
              : either(cases(left, holds), cases(right, holds));
      case EQ -> equal(left, right, holds);
      case SLT -> less(Linear.of(left), Linear.of(right), holds, List.of());
      case ULT -> below(left, right, holds);
      default -> ALWAYS;
    };
  }

  private static List<List<Linear>> equal(Term left, Term right, boolean holds) {
    if (left.is(Op.ZEXT)
        && left.part(0).bits() == 1
        && right.is(Term.Kind.CONSTANT)
        && (right.number() & ~1) == 0) {
      return cases(left.part(0), holds == (right.number() == 1));
    } else if (right.is(Term.Kind.CONSTANT) && right.number() < 0 && !Signs.isSigned(left)) {
      return ALWAYS; // This may be a large unsigned number.
    }
    Linear difference = Linear.of(left).minus(Linear.of(right));
    return holds
        ? List.of(List.of(difference, difference.times(-1)))
        : List.of(List.of(difference.plus(-1)), List.of(difference.times(-1).plus(-1)));
  }

  private static List<List<Linear>> below(Term left, Term right, boolean holds) {
    Linear low = Linear.ofUnsigned(left);
    Linear high = Linear.ofUnsigned(right);
    if (low == null || high == null) {
      return ALWAYS;
    } else if (high.equals(Linear.of(0))) {
      return holds ? List.of() : ALWAYS; // An unsigned `i >= 0` ends no loop.
    }
    // `x - 1 < 5` tests a range by wrapping on purpose, so only a plain operand is known not to be
    // negative.
    boolean wraps = left.is(Op.ADD) && low.constant() < 0 && high.isConstant() && !holds;
    return wraps ? ALWAYS : less(low, high, holds, List.of(holds ? low : high));
  }

  private static List<List<Linear>> less(
      Linear low, Linear high, boolean holds, List<Linear> also) {
    Linear gap = holds ? high.minus(low).plus(-1) : low.minus(high);
    return List.of(Stream.concat(Stream.of(gap), also.stream()).toList());
  }

  private static List<List<Linear>> both(List<List<Linear>> one, List<List<Linear>> other) {
    return one.stream()
        .flatMap(
            first ->
                other.stream()
                    .map(second -> Stream.concat(first.stream(), second.stream()).toList()))
        .toList();
  }

  private static List<List<Linear>> either(List<List<Linear>> one, List<List<Linear>> other) {
    return Stream.concat(one.stream(), other.stream()).toList();
  }
}
