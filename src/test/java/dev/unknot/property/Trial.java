package dev.unknot.property;

import dev.unknot.harness.Batch;
import dev.unknot.harness.Checked;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A random program, and what the analyser reports for it at the default confidence. */
record Trial(long seed, Specimen specimen, Checked checked, Comparison comparison) {
  static List<Trial> run(long firstSeed, int count, Path work) {
    List<Specimen> specimens =
        LongStream.range(firstSeed, firstSeed + count)
            .parallel()
            .mapToObj(Generator::generate)
            .toList();
    List<Source> sources = specimens.stream().map(one -> Source.c(one.listing().text())).toList();
    Batch batch = Batch.load(sources, Route.CLANG_19, work);
    return IntStream.range(0, count)
        .mapToObj(i -> check(firstSeed + i, specimens.get(i), batch, i))
        .toList();
  }

  private static Trial check(long seed, Specimen specimen, Batch batch, int index) {
    try {
      Checked checked = batch.check(index);
      List<Claim> claims = checked.findings().stream().map(Claim::of).toList();
      return new Trial(seed, specimen, checked, new Comparison(specimen, claims));
    } catch (RuntimeException crash) {
      throw new AssertionError("crashed at seed " + seed + "\n" + specimen.listing().text(), crash);
    }
  }

  boolean isSafe() {
    return specimen.deadlocks().isEmpty();
  }

  String describe() {
    StringBuilder text = new StringBuilder();
    text.append("=== -Dunknot.seed=").append(seed).append(" -Dunknot.count=1\n");
    text.append(specimen.listing().numbered());
    List<Deadlock> missed = comparison.missed();
    for (Deadlock deadlock : specimen.deadlocks()) {
      text.append(deadlock.kind()).append(" on ").append(deadlock.awaited());
      text.append(missed.contains(deadlock) ? ", MISSED:\n  " : ":\n  ");
      text.append(String.join("\n  ", deadlock.schedule())).append('\n');
    }
    for (Claim claim : comparison.falseReports()) {
      text.append("FALSE %s, blocking at %s\n".formatted(claim.rule().id(), claim.waits()));
    }
    return text + "the report:\n" + checked.text();
  }
}
