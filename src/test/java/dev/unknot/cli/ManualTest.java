package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.Assumption;
import dev.unknot.model.Spelling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** The manual's tables of assumptions and budgets are the code's, row for row. */
class ManualTest {
  @Test
  void theAssumptions() throws IOException {
    assertThat(table("docs/rules.md", "| Assumption | Confidence | The finding assumes that |"))
        .containsExactlyElementsOf(
            Arrays.stream(Assumption.values())
                .map(
                    one -> row("`" + one.id() + "`", Spelling.of(one.confidence()), one.sentence()))
                .toList());
  }

  @Test
  void theBudgets() throws IOException {
    assertThat(table("docs/budgets.md", "| Budget | Limits | Size | Reason | Past it |"))
        .containsExactlyElementsOf(
            Arrays.stream(Budget.values())
                .map(
                    one ->
                        row(
                            "`" + one.id() + "`" + (one.isNoted() ? " †" : ""),
                            one.subject(),
                            String.format(Locale.ROOT, "%,d", one.size()),
                            Spelling.of(one.reason()),
                            one.past()))
                .toList());
  }

  private static String row(String... cells) {
    return "| " + String.join(" | ", cells) + " |";
  }

  private static List<String> table(String page, String header) throws IOException {
    return Files.readAllLines(Path.of(page)).stream()
        .dropWhile(line -> !line.equals(header))
        .skip(2)
        .takeWhile(line -> line.startsWith("|"))
        .toList();
  }
}
