package dev.unknot.bounds;

import dev.unknot.bounds.linear.Linear;
import dev.unknot.ir.Op;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The growth of a bound: a sum of products, none of which another dominates. */
record Complexity(Set<Map<Linear, Power>> terms) {
  /** That a product has a quantity to one power, and its logarithm to another. */
  record Power(int degree, int logarithms) {
    static final Power NONE = new Power(0, 0);

    Power times(Power other) {
      return new Power(degree + other.degree, logarithms + other.logarithms);
    }

    boolean isAtMost(Power other) {
      return degree < other.degree || (degree == other.degree && logarithms <= other.logarithms);
    }
  }

  private static final Complexity CONSTANT = new Complexity(Set.of(Map.of()));

  /** For a bound that is known. */
  static Complexity of(Bound bound) {
    if (bound instanceof Bound.Size size) {
      return of(size.value());
    } else if (bound instanceof Bound.Quotient quotient) {
      return of(quotient.dividend());
    } else if (bound instanceof Bound.Logarithm logarithm) {
      return reduced(
          of(logarithm.of()).terms.stream()
              .flatMap(term -> term.keySet().stream())
              .map(quantity -> Map.of(quantity, new Power(0, 1))));
    } else if (bound instanceof Bound.Combination whole) {
      return whole.parts().stream()
          .map(Complexity::of)
          .reduce(
              switch (whole.operator()) {
                case SUM, MAX -> Complexity::plus;
                case PRODUCT -> Complexity::times;
                case MIN -> (one, other) -> other.degree() < one.degree() ? other : one;
              })
          .orElseThrow();
    }
    return CONSTANT;
  }

  /**
   * A difference such as {@code end - begin} is one quantity; any other sum grows with the size of
   * each symbol.
   */
  private static Complexity of(Linear value) {
    Collection<Long> factors = value.atoms().values();
    if (factors.stream().anyMatch(factor -> factor > 0)
        && factors.stream().anyMatch(factor -> factor < 0)) {
      return new Complexity(
          Set.of(Map.of(new Linear(value.atoms(), 0).dividedBy(value.divisor()), new Power(1, 0))));
    }
    return value.atoms().keySet().stream()
        .map(
            atom ->
                atom.is(Op.MUL)
                    ? of(Linear.of(atom.part(0))).times(of(Linear.of(atom.part(1))))
                    : new Complexity(Set.of(Map.of(Linear.atom(atom), new Power(1, 0)))))
        .reduce(CONSTANT, Complexity::plus);
  }

  private Complexity plus(Complexity other) {
    return reduced(Stream.concat(terms.stream(), other.terms.stream()));
  }

  private Complexity times(Complexity other) {
    return reduced(
        terms.stream()
            .flatMap(
                one ->
                    other.terms.stream()
                        .map(
                            second -> {
                              Map<Linear, Power> product = new HashMap<>(one);
                              second.forEach(
                                  (quantity, power) ->
                                      product.merge(quantity, power, Power::times));
                              return product;
                            })));
  }

  private static Complexity reduced(Stream<Map<Linear, Power>> terms) {
    List<Map<Linear, Power>> all = terms.distinct().toList();
    return all.isEmpty()
        ? CONSTANT
        : new Complexity(
            all.stream()
                .filter(
                    term ->
                        all.stream()
                            .noneMatch(other -> !other.equals(term) && isAtMost(term, other)))
                .collect(Collectors.toSet()));
  }

  private static boolean isAtMost(Map<Linear, Power> term, Map<Linear, Power> other) {
    return term.entrySet().stream()
        .allMatch(
            factor -> factor.getValue().isAtMost(other.getOrDefault(factor.getKey(), Power.NONE)));
  }

  boolean isWithin(Complexity other) {
    return terms.stream()
        .allMatch(term -> other.terms.stream().anyMatch(larger -> isAtMost(term, larger)));
  }

  /** The highest degree, in which a logarithm counts for a little. */
  double degree() {
    return terms.stream()
        .mapToDouble(
            term ->
                term.values().stream()
                    .mapToDouble(power -> power.degree + power.logarithms / 100.0)
                    .sum())
        .max()
        .orElse(0);
  }

  /** As in {@code O(m*n^2)}, with factors and terms in alphabetical order. */
  String text(Function<Linear, String> names) {
    return terms.stream()
        .map(term -> text(term, names))
        .sorted()
        .distinct()
        .collect(Collectors.joining("+", "O(", ")"));
  }

  private String text(Map<Linear, Power> term, Function<Linear, String> names) {
    List<String> factors = new ArrayList<>();
    term.forEach(
        (quantity, power) -> {
          String name = names.apply(quantity).replace(" ", "");
          boolean alone = terms.size() == 1 && term.size() == 1 && power.equals(new Power(1, 0));
          factors.add(
              raised(
                  quantity.atoms().size() > 1 && !alone ? "(" + name + ")" : name, power.degree));
          factors.add(raised("log(" + name + ")", power.logarithms));
        });
    return term.isEmpty()
        ? "1"
        : factors.stream()
            .filter(factor -> !factor.isEmpty())
            .sorted()
            .collect(Collectors.joining("*"));
  }

  private static String raised(String factor, int exponent) {
    return exponent == 0 ? "" : exponent == 1 ? factor : factor + "^" + exponent;
  }
}
