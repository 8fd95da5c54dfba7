package dev.unknot.bounds;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Writes seeded functions of {@code n} and {@code m} whose loops each call {@code tick} with their
 * line. Loops come from common shapes, which random statements then disturb.
 */
final class LoopPrograms {
  private static final List<String> COUNTERS = List.of("a", "b", "c");
  private final List<String> lines =
      new ArrayList<>(List.of("int coin(void);", "void tick(int line, int a, int b, int c);"));
  private SplittableRandom random = new SplittableRandom(0);
  private String helper = "";

  static String name(long seed) {
    return "f" + seed;
  }

  static String text(long firstSeed, int count) {
    LoopPrograms programs = new LoopPrograms();
    for (long seed = firstSeed; seed < firstSeed + count; seed++) {
      programs.random = new SplittableRandom(seed);
      programs.helper = "";
      programs.function("helper" + seed, 1);
      programs.helper = "helper" + seed;
      programs.function(name(seed), 3);
    }
    return String.join("\n", programs.lines) + "\n";
  }

  private void function(String name, int depth) {
    lines.add("int " + name + "(int n, int m) {");
    lines.add("int a = " + fixed() + ", b = " + fixed() + ", c = 0;");
    for (int i = depth == 1 ? 0 : random.nextInt(2); i >= 0; i--) {
      loop(depth, COUNTERS);
    }
    lines.add("return " + value() + "; }");
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String fixed() {
    return pick("n", "n", "m", "0", "1", "7", "n + m", "n - m", "2 * n", "m - 3", "n / 2", "n * m");
  }

  private String value() {
    return random.nextBoolean() ? fixed() : pick("a", "b", "c", "a + 1", "b - 1", "a + b", "c / 2");
  }

  private void loop(int depth, List<String> free) {
    String x = free.get(random.nextInt(free.size()));
    String y = COUNTERS.get((COUNTERS.indexOf(x) + 1 + random.nextInt(2)) % COUNTERS.size());
    String[] shape =
        pick(
                "for (X = V; X < W; X++) {|}",
                "for (X = 0; X < W; X++) {|}",
                "for (X = 0; X <= W; X += 3) {|}",
                "for (X = V; X > 0; X--) {|}",
                "for (X = V; X > 0; X /= 2) {|}",
                "for (X = V; X != 0; X /= 3) {|}",
                "for (X = 1; X < W; X *= 2) {|}",
                "for (X = 0; X < W; X = 2 * X + 1) {|}",
                "for (; X < W; X++) {|}",
                "while (X > 0 && coin()) { X--;|}",
                "while (X > 0) { X--; Y++;|}",
                "while (X-- > 0) {|}",
                "while (X < Y) { if (coin()) X++; else Y--;|}",
                "while (X < Y) { if (coin()) X = X + (Y - X) / 2 + 1; else Y = X + (Y - X) / 2;|}",
                "while (X <= Y) { if (coin()) X = (X + Y) / 2 + 1; else Y = (X + Y) / 2 - 1;|}",
                "while (X > 0 && Y > 0) { if (coin()) X--; else Y--;|}",
                "while (X > 0) { if (Y > 0) Y--; else { X--; Y = V; }|}")
            .replace("X", x)
            .replace("Y", y)
            .replace("V", value())
            .replace("W", value())
            .split("\\|", -1);
    boolean last = random.nextInt(10) == 0;
    String head = last ? "do {" : shape[0];
    lines.add(head.replaceFirst("\\{", "{ tick(__LINE__, a, b, c);"));
    List<String> others = free.stream().filter(counter -> !counter.equals(x)).toList();
    for (int i = random.nextInt(4); i > 0; i--) {
      statement(depth - 1, others.isEmpty() || random.nextInt(8) == 0 ? COUNTERS : others);
    }
    lines.add(
        last
            ? "} while (" + pick("--X > 0", "++X < n", "(X /= 2) != 0").replace("X", x) + ");"
            : shape[1]);
  }

  private void statement(int depth, List<String> free) {
    String x = free.get(random.nextInt(free.size()));
    int kind = random.nextInt(10);
    String guard = pick("", "", "if (coin()) ", "if (" + x + " < " + value() + ") ");
    if (kind < 4 && depth > 0) {
      loop(depth, free);
    } else if (kind == 4 && !helper.isEmpty()) {
      lines.add(guard + pick("", x + " = ") + helper + "(" + value() + ", " + value() + ");");
    } else if (kind == 5) {
      lines.add("if (coin()) " + pick("break;", "continue;", "return a;"));
    } else {
      lines.add(
          guard
              + x
              + pick("++", "++", "--", " += 2", " = 0", " = " + value(), " += m", " /= 2")
              + ";");
    }
  }
}
