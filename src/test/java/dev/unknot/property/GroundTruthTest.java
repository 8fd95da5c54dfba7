package dev.unknot.property;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import dev.unknot.harness.Batch;
import dev.unknot.harness.Checked;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every deadlock that a random program can reach must be reported. The programs have consecutive
 * seeds: {@code -Dunknot.seed=S -Dunknot.count=N} chooses them, and a count of 1 prints that one.
 */
class GroundTruthTest {
  private static final long FIRST_SEED = Long.getLong("unknot.seed", 1);
  private static final int COUNT = Integer.getInteger("unknot.count", 300);

  /** Further misses are listed by seed alone, to keep the log readable. */
  private static final int MISSES_SHOWN = 3;

  private record Trial(long seed, Specimen specimen, Checked checked, Comparison comparison) {
    String describe() {
      StringBuilder text = new StringBuilder();
      text.append("\n-Dunknot.seed=").append(seed).append(" -Dunknot.count=1\n");
      text.append(specimen.listing().numbered());
      for (Deadlock deadlock : comparison.missed()) {
        text.append("missed the deadlock on ").append(deadlock.locks()).append(":\n  ");
        text.append(String.join("\n  ", deadlock.schedule())).append('\n');
      }
      return text + "the report:\n" + checked.text();
    }
  }

  @Test
  void everyReachableDeadlockIsReported(@TempDir Path work) {
    List<Specimen> specimens = specimens(FIRST_SEED, COUNT);
    List<Source> sources = specimens.stream().map(one -> Source.c(one.listing().text())).toList();
    Batch batch = Batch.load(sources, Route.CLANG_19, work);
    List<Trial> trials = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      trials.add(run(FIRST_SEED + i, specimens.get(i), batch, i));
    }
    System.out.println(COUNT == 1 ? trials.get(0).describe() : summary(trials));

    List<Trial> misses = trials.stream().filter(t -> !t.comparison.missed().isEmpty()).toList();
    if (!misses.isEmpty()) {
      List<String> shown = misses.stream().limit(MISSES_SHOWN).map(Trial::describe).toList();
      fail("missed a deadlock at seeds " + seeds(misses) + String.join("", shown));
    }
  }

  /** A sample that was all safe would pass the other test, whatever the analyser did. */
  @Test
  void sampleHasPlentyOfBothKinds() {
    // A few programs, asked for to look at one failure, need not be balanced.
    List<Specimen> sample = specimens(FIRST_SEED, Math.max(COUNT, 100));
    List<Specimen> safe = sample.stream().filter(one -> one.deadlocks().isEmpty()).toList();
    assertThat(safe.size()).isBetween(sample.size() / 4, sample.size() * 3 / 4);
    assertThat(safe.stream().filter(Specimen::hasLockCycle).count())
        .as("safe programs with a cycle to refute")
        .isGreaterThan(sample.size() / 10);
  }

  private static List<Specimen> specimens(long firstSeed, int count) {
    return LongStream.range(firstSeed, firstSeed + count).mapToObj(Generator::generate).toList();
  }

  private static Trial run(long seed, Specimen specimen, Batch batch, int index) {
    try {
      Checked checked = batch.check(index);
      return new Trial(seed, specimen, checked, new Comparison(specimen, checked.findings()));
    } catch (RuntimeException crash) {
      throw new AssertionError("crashed at seed " + seed + "\n" + specimen.listing().text(), crash);
    }
  }

  private static String summary(List<Trial> trials) {
    List<Trial> safe = trials.stream().filter(t -> t.comparison.isSafe()).toList();
    List<Trial> wrong =
        trials.stream().filter(t -> !t.comparison.falseReports().isEmpty()).toList();
    int findings = trials.stream().mapToInt(t -> t.checked.findings().size()).sum();
    int falseReports = wrong.stream().mapToInt(t -> t.comparison.falseReports().size()).sum();
    return """
        %d programs: %d can deadlock, %d cannot
        false reports: %d of %d findings (%.1f%%), and in %d of the safe programs
        seeds with a false report: %s"""
        .formatted(
            trials.size(),
            trials.size() - safe.size(),
            safe.size(),
            falseReports,
            findings,
            100.0 * falseReports / Math.max(findings, 1),
            safe.stream().filter(t -> !t.checked.findings().isEmpty()).count(),
            seeds(wrong));
  }

  private static List<Long> seeds(List<Trial> trials) {
    return trials.stream().map(Trial::seed).toList();
  }
}
