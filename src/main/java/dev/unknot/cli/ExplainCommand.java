package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.UserError;
import dev.unknot.evidence.Assumption;
import dev.unknot.model.Spelling;
import dev.unknot.report.guide.RuleGuide;
import dev.unknot.rules.finding.Rule;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** {@code unknot explain}. */
@Command(
    name = "explain",
    customSynopsis = "unknot explain [ID]",
    description = "Say what a rule or an assumption means.")
final class ExplainCommand implements Commands.Action {
  private static final int WIDTH = 80;

  /** The ids of the rules, and then of the assumptions. */
  static final class Ids extends Commands.Choices {
    Ids() {
      super(subjects());
    }
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "ID",
      completionCandidates = Ids.class,
      description = "A rule or an assumption. Without one, list the rules.")
  @Nullable String id;

  private static Enum<?>[] subjects() {
    return Stream.of(Rule.values(), Assumption.values())
        .flatMap(Arrays::stream)
        .toArray(Enum<?>[]::new);
  }

  @Override
  public int run(Console console) throws UserError {
    Enum<?> subject;
    try {
      subject = id == null ? null : Commands.choose(id, subjects());
    } catch (TypeConversionException unknown) {
      throw new UserError(String.valueOf(unknown.getMessage()));
    }
    if (subject instanceof Rule rule) {
      RuleGuide guide = RuleGuide.of(rule);
      console.out().print(rule.id() + ": " + guide.summary() + "\n\n" + guide.text());
    } else if (subject instanceof Assumption assumption) {
      console
          .out()
          .print(
              wrapped(assumption.id() + ": The finding assumes that " + assumption.sentence() + ".")
                  + "\n"
                  + wrapped(assumption.explanation())
                  + "\nA finding that assumes this has "
                  + Spelling.of(assumption.confidence())
                  + " confidence at most.\n");
    } else {
      for (Rule rule : Rule.values()) {
        console.out().printf("%-20s%s\n", rule.id(), RuleGuide.of(rule).summary());
      }
    }
    return ExitStatus.CLEAN;
  }

  private static String wrapped(String text) {
    return text.replaceAll("(.{1," + WIDTH + "})(?: |$)", "$1\n");
  }
}
