package dev.unknot.bounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.regex.Pattern;

/** Evaluates a bound as it is printed: {@code /} rounds down, and {@code log2} rounds up. */
final class Formula {
  private static final Pattern TOKEN = Pattern.compile("\\w+|\\S");
  private final Deque<String> tokens = new ArrayDeque<>();
  private final Map<String, Long> symbols;

  private Formula(String text, Map<String, Long> symbols) {
    this.symbols = symbols;
    TOKEN.matcher(text).results().forEach(token -> tokens.add(token.group()));
  }

  static long evaluate(String text, Map<String, Long> symbols) {
    Formula formula = new Formula(text, symbols);
    long value = formula.sum();
    assertThat(formula.tokens).as("the rest of %s", text).isEmpty();
    return value;
  }

  private boolean skip(String token) {
    return token.equals(tokens.peek()) && tokens.remove(token);
  }

  private long sum() {
    long value = product();
    while (true) {
      if (skip("+")) {
        value += product();
      } else if (skip("-")) {
        value -= product();
      } else {
        return value;
      }
    }
  }

  private long product() {
    long value = factor();
    while (true) {
      if (skip("*")) {
        value = Math.multiplyExact(value, factor());
      } else if (skip("/")) {
        value /= factor();
      } else {
        return value;
      }
    }
  }

  private long factor() {
    if (skip("-")) {
      return -factor();
    }
    String name = "(".equals(tokens.peek()) ? "" : tokens.remove();
    if (!skip("(")) {
      return symbols.containsKey(name) ? symbols.get(name) : Long.parseLong(name);
    }
    LongSummaryStatistics arguments = new LongSummaryStatistics();
    do {
      arguments.accept(sum());
    } while (skip(","));
    assertThat(tokens.remove()).isEqualTo(")");
    return switch (name) {
      case "", "max" -> arguments.getMax();
      case "min" -> arguments.getMin();
      case "log2" -> Long.SIZE - Long.numberOfLeadingZeros(arguments.getMax() - 1);
      default -> throw new AssertionError("no such function: " + name);
    };
  }
}
