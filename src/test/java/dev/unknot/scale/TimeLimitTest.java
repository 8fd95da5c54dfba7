package dev.unknot.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.app.Pipeline;
import dev.unknot.app.Request;
import dev.unknot.evidence.Confidence;
import dev.unknot.harness.Batch;
import dev.unknot.harness.Checked;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import dev.unknot.ir.Program;
import dev.unknot.ir.Unit;
import dev.unknot.model.Models;
import dev.unknot.report.Report;
import dev.unknot.report.html.HtmlReport;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The clock here counts how often it is read, so the limit falls at the same step on any machine.
 */
class TimeLimitTest {
  private static final int CUTS = 60;

  @TempDir Path work;

  @Test
  void whereverTheLimitFallsTheFindingsSoFarAreKeptAndTheRestIsNamed() throws IOException {
    Unit unit =
        Batch.load(
                List.of(
                    Source.c(Files.readString(Path.of("src/test/resources/release-v1/shop.c")))),
                Route.CLANG_19,
                work)
            .unit(0);
    AtomicLong reads = new AtomicLong();
    Analysis whole = check(unit, () -> reads.incrementAndGet() < 0);
    assertThat(whole.unfinished()).isEmpty();

    Set<String> cutShort = new HashSet<>();
    int found = 0;
    for (int cut = 0; cut < CUTS; cut++) {
      AtomicLong left = new AtomicLong(reads.get() * cut / CUTS);
      Analysis part = check(unit, () -> left.getAndDecrement() <= 0);
      assertThat(part.end()).isEqualTo(Analysis.End.TIME_LIMIT);
      assertThat(whole.findings()).containsAll(part.findings());
      assertThat(part.findings())
          .hasSizeGreaterThanOrEqualTo(found)
          .containsAll(
              whole.findings().stream()
                  .filter(finding -> !part.unfinished().contains(finding.rule().id()))
                  .toList());
      found = part.findings().size();
      cutShort.add(part.unfinished().get(0));
    }
    assertThat(cutShort)
        .contains(
            "pointers and calls", "summaries", "lock-order-cycle", "join-deadlock", "data-race");
    assertThat(found).isPositive();
  }

  @Test
  void aPageThatIsWrittenLateHasItsFindingsButNoDrawings() throws IOException {
    Checked checked =
        Batch.load(
                List.of(
                    Source.c(
                        Files.readString(
                            Path.of(
                                "src/test/resources/cases/waits/waker-stuck-behind-third-thread.c")))),
                Route.CLANG_19,
                work)
            .check(0);
    String note = "some graphs are not drawn";
    String finding = "is stuck behind it";
    assertThat(page(checked, () -> false)).contains(finding, "\"boxes\":").doesNotContain(note);
    assertThat(page(checked, () -> true)).contains(finding, note).doesNotContain("\"boxes\":");
  }

  private String page(Checked checked, BooleanSupplier timeUp) throws IOException {
    Report report =
        new Report(
            checked.analysis(),
            Confidence.MEDIUM,
            List.of(),
            work,
            List.of(checked.input()),
            "test");
    StringWriter out = new StringWriter();
    HtmlReport.write(report.with(report.programs(), null, timeUp), out);
    return out.toString();
  }

  private static Analysis check(Unit unit, BooleanSupplier timeUp) {
    return Pipeline.run(
        Program.link(List.of(unit)),
        Models.builtIn(),
        new Request(EnumSet.allOf(Rule.class), false, List.of(), 1, timeUp));
  }
}
