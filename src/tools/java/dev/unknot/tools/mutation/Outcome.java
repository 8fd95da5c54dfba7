package dev.unknot.tools.mutation;

import dev.unknot.evidence.Confidence;
import dev.unknot.rules.finding.Finding;
import dev.unknot.tools.mutation.fault.Fault;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What the analysis made of a planted fault.
 *
 * @param fresh the findings that the unmutated program does not have, the most certain first
 * @param fitting those among them that have a rule of the fault's kind, and pass the fault
 */
record Outcome(List<Finding> fresh, List<Finding> fitting) {
  /** Whether a user would have been told. */
  enum Verdict {
    FOUND,
    LOW,
    MISSED
  }

  static Outcome of(Fault fault, List<Finding> before, List<Finding> after) {
    List<Finding> fresh =
        after.stream()
            .filter(finding -> before.stream().noneMatch(old -> isSame(old, finding)))
            .toList();
    return new Outcome(fresh, fresh.stream().filter(finding -> fits(fault, finding)).toList());
  }

  /** The number that tells equal identities apart shifts when a new one comes before it. */
  private static boolean isSame(Finding one, Finding other) {
    return one.rule() == other.rule()
        && one.location().equals(other.location())
        && unnumbered(one).equals(unnumbered(other));
  }

  private static String unnumbered(Finding finding) {
    return finding.identity().replaceFirst(" #\\d+$", "");
  }

  private static boolean fits(Fault fault, Finding finding) {
    return fault.kind().rules().contains(finding.rule())
        && finding.steps().flatMap(step -> step.stack().stream()).anyMatch(fault::isAt);
  }

  Verdict verdict() {
    if (fitting.isEmpty()) {
      return Verdict.MISSED;
    }
    return fitting.get(0).confidence() == Confidence.LOW ? Verdict.LOW : Verdict.FOUND;
  }

  String describe() {
    return switch (verdict()) {
      case FOUND -> "found";
      case LOW ->
          "found only at low confidence: "
              + fitting.get(0).caveats().collect(Collectors.joining("; "));
      case MISSED -> "missed";
    };
  }
}
