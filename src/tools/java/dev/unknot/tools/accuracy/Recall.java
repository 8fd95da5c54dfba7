package dev.unknot.tools.accuracy;

import dev.unknot.model.Spelling;
import java.io.PrintStream;
import java.util.List;
import java.util.function.Predicate;

/** Looks for the faults that are known to be real: right findings of the ledger, and fixed bugs. */
final class Recall {
  private enum Seen {
    FOUND,
    ONLY_LOW,
    MISSED;

    static Seen among(List<Result> results, Predicate<Result> fault) {
      List<Result> matches = results.stream().filter(fault).toList();
      return matches.isEmpty()
          ? MISSED
          : matches.stream().anyMatch(Result::isShownByDefault) ? FOUND : ONLY_LOW;
    }
  }

  private final Table lost =
      new Table(
          "Right findings that are not shown", "program", "now", "rule", "place", "fingerprint");
  private final Table fixed =
      new Table("Fixed bugs", "bug", "rule", "expected", "before", "after", "verdict");
  private boolean regressed;

  void add(Program program, List<Result> results) {
    program
        .labels()
        .forEach(
            (fingerprint, label) -> {
              Seen seen = Seen.among(results, result -> result.fingerprint().equals(fingerprint));
              if (label.right() && seen != Seen.FOUND) {
                lost.add(
                    program.name(),
                    seen == Seen.MISSED ? "GONE" : "low",
                    label.rule(),
                    label.place(),
                    fingerprint);
                regressed |= seen == Seen.MISSED;
              }
            });
  }

  void add(FixedBug bug, List<Result> resultsBefore, List<Result> resultsAfter) {
    Seen before = Seen.among(resultsBefore, bug::matches);
    Seen after = Seen.among(resultsAfter, bug::matches);
    boolean caught = before == Seen.FOUND && after != Seen.FOUND;
    String verdict = caught ? "ok" : "-";
    if (bug.expected() && !caught) {
      verdict = before == Seen.FOUND ? "REPORTED AFTER ITS FIX" : "LOST";
      regressed = true;
    } else if (caught && !bug.expected()) {
      verdict = "new: mark it as expected";
    }
    fixed.add(
        bug.name(),
        bug.rule(),
        bug.expected() ? "yes" : "no",
        Spelling.of(before),
        after == Seen.MISSED ? "absent" : Spelling.of(after),
        verdict);
  }

  boolean hasRegressed() {
    return regressed;
  }

  void print(PrintStream out) {
    lost.print(out);
    fixed.print(out);
  }
}
