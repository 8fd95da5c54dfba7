package dev.unknot.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.app.Pipeline;
import dev.unknot.app.Request;
import dev.unknot.harness.Batch;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import dev.unknot.ir.Program;
import dev.unknot.ir.Unit;
import dev.unknot.model.Models;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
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

  private static Analysis check(Unit unit, BooleanSupplier timeUp) {
    return Pipeline.run(
        Program.link(List.of(unit)),
        Models.builtIn(),
        new Request(EnumSet.allOf(Rule.class), false, List.of(), 1, timeUp));
  }
}
