package dev.unknot.property;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.util.List;
import java.util.Set;

/**
 * All that these tests read of a finding.
 *
 * @param waits the lines, innermost first, of each call stack at which its witness blocks
 */
record Claim(Rule rule, List<List<Integer>> waits) {
  private static final Set<Step.Action> BLOCKING =
      Set.of(Step.Action.WAITS, Step.Action.JOINS, Step.Action.SLEEPS);

  static Claim of(Finding finding) {
    return new Claim(
        finding.rule(),
        finding.witness().stream()
            .flatMap(story -> story.steps().stream())
            .filter(step -> BLOCKING.contains(step.action()))
            .map(step -> step.stack().stream().map(Frame::line).toList())
            .toList());
  }
}
