package dev.unknot.bounds;

import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.linear.Signs;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.ir.Op;
import dev.unknot.ir.type.Layouts;
import dev.unknot.symbolic.term.Term;
import java.util.Comparator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes bounds in the source's names. Division rounds down, and {@code log2} rounds up. */
public record Formulas(Function<Term, String> names, Layouts layouts) {
  static final String UNBOUNDED = "unbounded";

  static Formulas of(Scope scope) {
    return new Formulas(atom -> scope.name(atom).orElse("?"), scope.terms.memory().layouts());
  }

  public String complexity(Bound bound) {
    return bound.isKnown() ? Complexity.of(bound).text(this::sum) : UNBOUNDED;
  }

  public String text(Bound bound) {
    if (bound instanceof Bound.Constant number) {
      return Long.toString(number.value());
    } else if (bound instanceof Bound.Size size) {
      return isNatural(size.value()) ? sum(size.value()) : "max(0, " + sum(size.value()) + ")";
    } else if (bound instanceof Bound.Quotient quotient) {
      return factor(quotient.dividend()) + " / " + quotient.divisor();
    } else if (bound instanceof Bound.Logarithm logarithm) {
      return "log2(" + text(logarithm.of()) + " + 1)";
    } else if (bound instanceof Bound.Combination whole) {
      Stream<Bound> parts = whole.parts().stream();
      return switch (whole.operator()) {
        case SUM -> parts.map(this::text).collect(Collectors.joining(" + "));
        case PRODUCT -> parts.map(this::factor).collect(Collectors.joining(" * "));
        case MAX -> parts.map(this::text).collect(Collectors.joining(", ", "max(", ")"));
        case MIN -> parts.map(this::text).collect(Collectors.joining(", ", "min(", ")"));
      };
    }
    return UNBOUNDED;
  }

  private String factor(Bound bound) {
    boolean compound =
        bound instanceof Bound.Quotient
            || (bound instanceof Bound.Combination whole && whole.operator() == Bound.Operator.SUM)
            || (bound instanceof Bound.Size size
                && isNatural(size.value())
                && text(bound).contains(" "));
    return compound ? "(" + text(bound) + ")" : text(bound);
  }

  private boolean isNatural(Linear value) {
    return value.constant() >= 0
        && value.all(atom -> value.coefficient(atom) > 0 && Signs.isUnsigned(atom, layouts));
  }

  private String sum(Linear value) {
    StringBuilder text = new StringBuilder();
    boolean leads = value.constant() > 0 && value.all(atom -> value.coefficient(atom) < 0);
    if (leads || value.isConstant()) {
      text.append(value.constant());
    }
    for (Term atom :
        value.atoms().keySet().stream()
            .sorted(
                Comparator.comparing((Term one) -> value.coefficient(one) < 0)
                    .thenComparing(this::atom))
            .toList()) {
      long factor = value.coefficient(atom);
      text.append(text.isEmpty() ? (factor < 0 ? "-" : "") : factor < 0 ? " - " : " + ");
      text.append(Math.abs(factor) == 1 ? "" : Math.abs(factor) + " * ").append(atom(atom));
    }
    if (!leads && !value.isConstant() && value.constant() != 0) {
      text.append(value.constant() < 0 ? " - " : " + ").append(Math.abs(value.constant()));
    }
    return text.toString();
  }

  private String atom(Term atom) {
    if (!atom.is(Op.MUL)) {
      return names.apply(atom);
    }
    return Stream.of(atom.part(0), atom.part(1))
        .map(part -> sum(Linear.of(part)))
        .map(text -> text.contains(" ") ? "(" + text + ")" : text)
        .collect(Collectors.joining(" * "));
  }

  /** Sorts the worst first. */
  public static Comparator<Bound> worstFirst() {
    return Comparator.comparingDouble(
            (Bound bound) ->
                bound.isKnown() ? -Complexity.of(bound).degree() : Double.NEGATIVE_INFINITY)
        .thenComparingDouble(bound -> -Bounds.sample(bound));
  }

  public static @Nullable Cause causeOf(Bound bound) {
    return bound instanceof Bound.Unknown unknown ? unknown.cause() : null;
  }
}
