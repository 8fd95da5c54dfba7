package dev.unknot.tools.accuracy;

import static java.util.Comparator.comparing;

import dev.unknot.report.Printable;
import dev.unknot.report.review.Fingerprint;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Chooses the findings to label next. */
final class Sample {
  private static final int PER_PROGRAM = 15;

  private Sample() {}

  /**
   * Ledger rows without labels. Each place has one turn before any has a second, and so has each
   * rule, since one cause can give a hundred findings. Within a turn a hash decides, so that the
   * order of the others stays when a finding comes or goes.
   */
  static List<String> rows(Program program, List<Result> results, long seed) {
    Predicate<Result> labelled = result -> program.labels().containsKey(result.fingerprint());
    List<Result> shuffled =
        results.stream()
            .filter(Result::isShownByDefault)
            .sorted(comparing(result -> hash(seed, result), Arrays::compareUnsigned))
            .toList();
    List<Result> done = shuffled.stream().filter(labelled).toList();
    List<Result> open = shuffled.stream().filter(labelled.negate()).toList();
    Map<String, Integer> turnsTaken = new HashMap<>();
    Map<Result, Integer> turns = new HashMap<>();
    Map<Result, Integer> turnsOfRule = new HashMap<>();
    for (Result result : Stream.concat(done.stream(), open.stream()).toList()) {
      turns.put(result, turnsTaken.merge(result.rule() + " " + result.place(), 1, Integer::sum));
      turnsOfRule.put(result, turnsTaken.merge(result.rule(), 1, Integer::sum));
    }
    return open.stream()
        .sorted(
            comparing((Result result) -> turns.getOrDefault(result, 0))
                .thenComparing(result -> turnsOfRule.getOrDefault(result, 0)))
        .limit(Math.max(0, PER_PROGRAM - done.size()))
        .map(result -> row(program, result))
        .toList();
  }

  private static byte[] hash(long seed, Result result) {
    return Fingerprint.sha256(seed + "\n" + result.fingerprint());
  }

  private static String row(Program program, Result result) {
    Stream<String> cells =
        Stream.of(
            program.name(),
            program.version(),
            result.fingerprint(),
            result.rule(),
            result.place(),
            "",
            "",
            "");
    return String.join("\t", cells.map(Printable::of).toList());
  }
}
