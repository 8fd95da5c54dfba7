package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.report.guide.RuleGuide;
import dev.unknot.rules.finding.Rule;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code unknot explain}. */
@Command(
    name = "explain",
    customSynopsis = "unknot explain [RULE]",
    description = "Say what a rule means, with an example and fixes.")
final class ExplainCommand implements Commands.Action {
  @Parameters(
      arity = "0..1",
      paramLabel = "RULE",
      completionCandidates = Commands.Rules.class,
      description = "Without one, list the rules.")
  @Nullable Rule rule;

  @Override
  public int run(Console console) {
    if (rule == null) {
      for (Rule each : Rule.values()) {
        console.out().printf("%-18s%s\n", each.id(), RuleGuide.of(each).summary());
      }
    } else {
      RuleGuide guide = RuleGuide.of(rule);
      console.out().print(rule.id() + ": " + guide.summary() + "\n\n" + guide.text());
    }
    return ExitStatus.CLEAN;
  }
}
