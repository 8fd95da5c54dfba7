package dev.unknot.property;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.unknot.rules.finding.Rule;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Bounds the misses and the false reports on random programs.
 *
 * <p>{@code -Dunknot.show=REGEX} prints the programs behind each figure whose label has a match,
 * such as {@code missed}, {@code false} or {@code JOIN_LOCKS}. The programs have consecutive seeds:
 * {@code -Dunknot.seed=S -Dunknot.count=N} chooses others, and a count of 1 prints that one. Only
 * the ceilings of zero apply to such a sample.
 */
class GroundTruthTest {
  /** Three quarters of the time goes on one run of clang for each program. */
  private static final int DEFAULT_COUNT = 400;

  /** Floors and ceilings, as counts in the default sample. A ceiling of zero binds any sample. */
  static final List<Limit> LIMITS =
      List.of(
          // The shape, the fewest rings that the sample must have, and the most that may be missed.
          new Misses(Shape.DOUBLE_LOCK, 20, 0),
          new Misses(Shape.LOCK_CYCLE, 89, 0),
          new Misses(Shape.JOIN_ONE_LOCK, 31, 0),
          new Misses(Shape.JOIN_LOCKS, 13, 0),
          new Misses(Shape.WAIT_ONE_LOCK, 18, 5),
          new Misses(Shape.WAIT_LOCKS, 26, 6),
          new Misses(Shape.WAITS_ALONE, 12, 11),
          new Misses(Shape.WAIT_JOIN, 15, 7),
          new Misses(Shape.WAIT_JOIN_LOCK, 16, 5),
          // The rule, and the most false reports in safe programs and in those that hang elsewhere.
          new FalseReports(Rule.DOUBLE_LOCK, 0, 1),
          new FalseReports(Rule.LOCK_ORDER_CYCLE, 8, 3),
          new FalseReports(Rule.JOIN_DEADLOCK, 5, 2),
          new FalseReports(Rule.WAIT_DEADLOCK, 7, 8),
          new FalseReports(Rule.LOCK_LEAK, 0, 0),
          new FalseReports(Rule.UNLOCK_UNHELD, 0, 0),
          new FalseReports(Rule.DECLARED_ORDER, 0, 0));

  private static final int MIN_SAFE = 150;
  private static final int MIN_SAFE_WITH_LOCK_CYCLE = 40;
  private static final int MIN_WITH_EACH_FEATURE = 10;

  private static final long FIRST_SEED = Long.getLong("unknot.seed", 1);
  private static final int COUNT = Integer.getInteger("unknot.count", DEFAULT_COUNT);
  private static final boolean IS_DEFAULT_SAMPLE = FIRST_SEED == 1 && COUNT == DEFAULT_COUNT;
  private static final Pattern SHOWN = Pattern.compile(System.getProperty("unknot.show", "^$"));

  private static List<Trial> trials = List.of();

  private interface Limit {
    void check();
  }

  private record Misses(Shape shape, int minRings, int maxMissed) implements Limit {
    @Override
    public void check() {
      int rings = behind(t -> ofShape(t.comparison().required())).size();
      assertAtMost(
          maxMissed,
          "missed %s (of %d)".formatted(shape, rings),
          behind(t -> ofShape(t.comparison().missed())));
      assertAtLeast(minRings, shape.name(), rings);
    }

    private Stream<Deadlock> ofShape(List<Deadlock> deadlocks) {
      return deadlocks.stream().filter(deadlock -> deadlock.kind() == shape);
    }
  }

  private record FalseReports(Rule rule, int maxInSafe, int maxElsewhere) implements Limit {
    @Override
    public void check() {
      List<Trial> wrong =
          behind(t -> t.comparison().falseReports().stream().filter(one -> one.rule() == rule));
      String label = "false " + rule.id();
      assertAll(
          () -> assertAtMost(maxInSafe, label + " in safe programs", only(wrong, Trial::isSafe)),
          () -> assertAtMost(maxElsewhere, label + " in others", only(wrong, t -> !t.isSafe())));
    }
  }

  @BeforeAll
  static void analyse(@TempDir Path work) {
    trials = Trial.run(FIRST_SEED, COUNT, work);
    int safe = only(trials, Trial::isSafe).size();
    System.out.println(
        COUNT == 1 ? trials.get(0).describe() : "%d programs, %d safe".formatted(COUNT, safe));
  }

  @ParameterizedTest
  @FieldSource("LIMITS")
  void staysWithin(Limit limit) {
    limit.check();
  }

  /** What the sample lacked would pass, whatever the analyser did. */
  @Test
  void sampleHasEachFeatureInSafeAndFaultyPrograms() {
    assumeTrue(IS_DEFAULT_SAMPLE);
    List<Trial> safe = only(trials, Trial::isSafe);
    assertAtLeast(MIN_SAFE, "safe programs", safe.size());
    assertAtLeast(
        MIN_SAFE_WITH_LOCK_CYCLE,
        "safe programs with a cycle to refute",
        only(safe, t -> t.specimen().hasLockCycle()).size());
    for (String code : List.of("_join(", "sem_wait(", "cond_wait(", "if (ready", "h0->peer =")) {
      List<Trial> users = only(trials, t -> t.specimen().listing().text().contains(code));
      int safeUsers = only(users, Trial::isSafe).size();
      assertAtLeast(MIN_WITH_EACH_FEATURE, "safe with " + code, safeUsers);
      assertAtLeast(MIN_WITH_EACH_FEATURE, "faulty with " + code, users.size() - safeUsers);
    }
  }

  /** Each trial, once for each of its items. */
  private static List<Trial> behind(Function<Trial, Stream<?>> items) {
    return trials.stream().flatMap(trial -> items.apply(trial).map(item -> trial)).toList();
  }

  private static List<Trial> only(List<Trial> group, Predicate<Trial> test) {
    return group.stream().filter(test).toList();
  }

  private static void assertAtLeast(int floor, String label, int actual) {
    if (IS_DEFAULT_SAMPLE) {
      assertThat(actual).as(label).isGreaterThanOrEqualTo(floor);
    }
  }

  private static void assertAtMost(int ceiling, String label, List<Trial> wrong) {
    String figure = "%-42s %3d, ceiling %3d".formatted(label, wrong.size(), ceiling);
    System.out.println(figure);
    if (wrong.size() > ceiling && (IS_DEFAULT_SAMPLE || ceiling == 0)) {
      // Maven repeats a failure's message, so the programs go to the output.
      print(wrong);
      fail(figure + ", at seeds " + wrong.stream().map(Trial::seed).distinct().toList());
    } else if (SHOWN.matcher(label).find()) {
      print(wrong);
    }
  }

  private static void print(List<Trial> group) {
    group.stream()
        .distinct()
        .sorted(Comparator.comparingInt(t -> t.specimen().listing().text().length()))
        .forEach(trial -> System.out.println(trial.describe()));
  }
}
