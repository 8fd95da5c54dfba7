package dev.unknot.bounds;

import dev.unknot.bounds.Bound.Combination;
import dev.unknot.bounds.Bound.Constant;
import dev.unknot.bounds.Bound.Operator;
import dev.unknot.bounds.linear.Linear;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Arithmetic on {@link Bound}s, which keeps them simplified. */
public final class Bounds {
  /** The value that every symbol is given, to choose between two bounds of one complexity. */
  private static final double SAMPLE = 1000;

  public static final Bound ZERO = new Constant(0);
  static final Bound ONE = new Constant(1);
  public static final Bound UNKNOWN = new Bound.Unknown(null);

  private Bounds() {}

  public static Bound size(Linear value) {
    return value.isConstant() ? new Constant(Math.max(0, value.constant())) : new Bound.Size(value);
  }

  private static Stream<Bound> parts(Bound bound, Operator operator) {
    return bound instanceof Combination whole && whole.operator() == operator
        ? whole.parts().stream()
        : Stream.of(bound);
  }

  private static Bound combine(Operator operator, List<Bound> parts, Bound ofNone) {
    return parts.isEmpty()
        ? ofNone
        : parts.size() == 1 ? parts.get(0) : new Combination(operator, parts);
  }

  public static Bound sum(Bound first, Bound second) {
    if (!first.isKnown() || !second.isKnown()) {
      return first.isKnown() ? second : first;
    }
    Map<Bound, Long> multiples = new LinkedHashMap<>();
    Stream.concat(parts(first, Operator.SUM), parts(second, Operator.SUM))
        .forEach(
            part ->
                multiples.merge(
                    combine(
                        Operator.PRODUCT,
                        parts(part, Operator.PRODUCT)
                            .filter(factor -> !(factor instanceof Constant))
                            .toList(),
                        ONE),
                    coefficient(part),
                    Math::addExact));
    return combine(
        Operator.SUM,
        multiples.entrySet().stream()
            .filter(multiple -> multiple.getValue() != 0)
            .sorted(Comparator.comparing(multiple -> multiple.getKey().equals(ONE)))
            .map(multiple -> product(new Constant(multiple.getValue()), multiple.getKey()))
            .toList(),
        ZERO);
  }

  private static long coefficient(Bound bound) {
    return parts(bound, Operator.PRODUCT)
        .mapToLong(factor -> factor instanceof Constant number ? number.value() : 1)
        .reduce(1, Math::multiplyExact);
  }

  static Bound product(Bound first, Bound second) {
    if (first.equals(ZERO) || second.equals(ZERO)) {
      return ZERO;
    } else if (!first.isKnown() || !second.isKnown()) {
      return first.isKnown() ? second : first;
    }
    long coefficient = Math.multiplyExact(coefficient(first), coefficient(second));
    Stream<Bound> factors =
        Stream.concat(parts(first, Operator.PRODUCT), parts(second, Operator.PRODUCT))
            .filter(factor -> !(factor instanceof Constant));
    return combine(
        Operator.PRODUCT,
        Stream.concat(
                coefficient == 1 ? Stream.empty() : Stream.of(new Constant(coefficient)), factors)
            .toList(),
        ONE);
  }

  public static Bound max(Bound first, Bound second) {
    if (!first.isKnown() || !second.isKnown()) {
      return first.isKnown() ? second : first;
    }
    List<Bound> kept = new ArrayList<>();
    for (Bound part :
        Stream.concat(parts(first, Operator.MAX), parts(second, Operator.MAX)).toList()) {
      if (kept.stream().noneMatch(other -> isAtMost(part, other))) {
        kept.removeIf(other -> isAtMost(other, part));
        kept.add(part);
      }
    }
    return combine(Operator.MAX, kept, ZERO);
  }

  private static boolean isAtMost(Bound one, Bound other) {
    if (one instanceof Bound.Size size && other instanceof Bound.Size larger) {
      return size.value().atoms().equals(larger.value().atoms())
          && size.value().constant() <= larger.value().constant();
    }
    return one.equals(other)
        || one.equals(ZERO)
        || (one instanceof Constant low
            && other instanceof Constant high
            && low.value() <= high.value());
  }

  /**
   * Of two bounds on one count, the one that grows more slowly, or the least of both if neither
   * does.
   */
  static Bound better(Bound first, Bound second) {
    if (!first.isKnown() || !second.isKnown()) {
      return second.isKnown() ? second : first;
    }
    boolean firstWill = Complexity.of(first).isWithin(Complexity.of(second));
    boolean secondWill = Complexity.of(second).isWithin(Complexity.of(first));
    if (firstWill && secondWill) {
      return sample(second) < sample(first) ? second : first;
    }
    return firstWill
        ? first
        : secondWill
            ? second
            : combine(
                Operator.MIN,
                Stream.concat(parts(first, Operator.MIN), parts(second, Operator.MIN))
                    .distinct()
                    .toList(),
                ZERO);
  }

  /** A bound's value where all its symbols are large. */
  static double sample(Bound bound) {
    if (bound instanceof Constant number) {
      return (double) number.value();
    } else if (bound instanceof Bound.Size size) {
      return Math.max(
          0,
          size.value().constant()
              + SAMPLE
                  * size.value().atoms().values().stream()
                      .mapToDouble(factor -> factor > 0 ? factor : factor / 2.0)
                      .sum());
    } else if (bound instanceof Bound.Quotient quotient) {
      return sample(quotient.dividend()) / quotient.divisor();
    } else if (bound instanceof Bound.Logarithm logarithm) {
      return Math.log1p(sample(logarithm.of())) / Math.log(2);
    } else if (bound instanceof Combination whole) {
      return whole.parts().stream()
          .mapToDouble(Bounds::sample)
          .reduce(
              switch (whole.operator()) {
                case SUM -> Double::sum;
                case PRODUCT -> (one, other) -> one * other;
                case MAX -> Math::max;
                case MIN -> Math::min;
              })
          .orElseThrow();
    }
    return Double.POSITIVE_INFINITY;
  }

  static Bound quotient(Bound dividend, long divisor) {
    if (dividend instanceof Constant number) {
      return new Constant(number.value() / divisor);
    } else if (dividend instanceof Bound.Size size && size.value().divisor() % divisor == 0) {
      return size(size.value().dividedBy(divisor));
    }
    return divisor == 1 || !dividend.isKnown() ? dividend : new Bound.Quotient(dividend, divisor);
  }

  /** How many steps of a length it takes to use up an amount. */
  static Bound steps(Bound amount, long length) {
    return quotient(
        amount instanceof Bound.Size size
            ? size(size.value().plus(length - 1))
            : sum(amount, new Constant(length - 1)),
        length);
  }

  static Bound logarithm(Bound of) {
    return of instanceof Constant number
        ? new Constant(Long.SIZE - Long.numberOfLeadingZeros(number.value()))
        : of.isKnown() ? new Bound.Logarithm(of) : of;
  }

  /** The bound with each of its sizes replaced. */
  public static Bound substitute(Bound bound, Function<Linear, Bound> sizes) {
    if (bound instanceof Bound.Size size) {
      return sizes.apply(size.value());
    } else if (bound instanceof Bound.Quotient quotient) {
      return quotient(substitute(quotient.dividend(), sizes), quotient.divisor());
    } else if (bound instanceof Bound.Logarithm logarithm) {
      return logarithm(substitute(logarithm.of(), sizes));
    } else if (bound instanceof Combination whole) {
      return whole.parts().stream()
          .map(part -> substitute(part, sizes))
          .reduce(
              switch (whole.operator()) {
                case SUM -> Bounds::sum;
                case PRODUCT -> Bounds::product;
                case MAX -> Bounds::max;
                case MIN -> Bounds::better;
              })
          .orElseThrow();
    }
    return bound;
  }

  static List<Linear> sizesIn(Bound bound) {
    List<Linear> sizes = new ArrayList<>();
    substitute(
        bound,
        size -> {
          sizes.add(size);
          return ONE;
        });
    return sizes;
  }

  static Stream<Bound> summands(Bound bound) {
    return parts(bound, Operator.SUM);
  }

  static Bound blaming(Bound bound, Cause cause) {
    return bound.equals(UNKNOWN) ? new Bound.Unknown(cause) : bound;
  }
}
