package dev.unknot.tools.accuracy;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Counts the findings that are right, not right and unlabelled. */
final class Precision {
  private record Finding(Program program, Result result) {
    /** Its cause, if it is labelled and the label says this. */
    Stream<String> causeIf(boolean right) {
      return Stream.ofNullable(program.labels().get(result.fingerprint()))
          .filter(label -> label.right() == right)
          .map(label -> program.name() + " " + label.cause());
    }
  }

  private final List<Program> programs = new ArrayList<>();
  private final List<Finding> all = new ArrayList<>();

  void add(Program program, List<Result> results) {
    programs.add(program);
    results.forEach(result -> all.add(new Finding(program, result)));
  }

  void print(PrintStream out) {
    if (programs.isEmpty()) {
      return;
    }
    List<Finding> shown = where(all, finding -> finding.result.isShownByDefault());
    Table byProgram = table("program", "medium and high");
    for (Program program : programs) {
      count(
          byProgram,
          program.name(),
          where(shown, finding -> finding.program.name().equals(program.name())));
    }
    count(byProgram, "all tuned", where(shown, finding -> finding.program.tuned()));
    count(byProgram, "all untuned", where(shown, finding -> !finding.program.tuned()));
    count(byProgram, "all", shown);
    byProgram.print(out);

    grouped(table("rule", "medium and high"), shown, result -> List.of(result.rule())).print(out);

    Table byConfidence = table("confidence", "any");
    for (String level : List.of("high", "medium", "low")) {
      count(byConfidence, level, where(all, finding -> finding.result.confidence().equals(level)));
    }
    byConfidence.print(out);

    grouped(
            table("assumption", "any"),
            all,
            result -> result.assumptions().isEmpty() ? List.of("(none)") : result.assumptions())
        .print(out);
  }

  private static Table table(String key, String confidence) {
    String title = "By " + key + ", at " + confidence + " confidence";
    return new Table(
        title, key, "findings", "right", "causes", "not right", "causes", "unlabelled");
  }

  private static Table grouped(
      Table table, List<Finding> findings, Function<Result, List<String>> keys) {
    findings.stream()
        .flatMap(finding -> keys.apply(finding.result).stream())
        .distinct()
        .sorted()
        .forEach(
            key -> count(table, key, where(findings, one -> keys.apply(one.result).contains(key))));
    return table;
  }

  private static void count(Table table, String key, List<Finding> findings) {
    List<String> right = findings.stream().flatMap(finding -> finding.causeIf(true)).toList();
    List<String> notRight = findings.stream().flatMap(finding -> finding.causeIf(false)).toList();
    table.add(
        key,
        findings.size(),
        right.size(),
        Set.copyOf(right).size(),
        notRight.size(),
        Set.copyOf(notRight).size(),
        findings.size() - right.size() - notRight.size());
  }

  private static List<Finding> where(List<Finding> findings, Predicate<Finding> test) {
    return findings.stream().filter(test).toList();
  }
}
