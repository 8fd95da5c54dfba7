package dev.unknot.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.budget.Budget;
import dev.unknot.harness.Batch;
import dev.unknot.harness.Checked;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nothing here is timed: an analysis that listed these paths or cycles would never finish. */
class ScaleTest {
  private static final int DEPTH = 30;

  /** About what a reader will go through. */
  private static final int MAX_FINDINGS = 25;

  private static final int MAX_LINES_PER_FINDING = 40;

  @TempDir Path work;

  @Test
  void billionCallPathsGiveOneFinding() {
    Checked checked = check(LargePrograms.callPaths(DEPTH, /* gated= */ false));

    assertThat(checked.findings()).extracting(Finding::rule).containsExactly(Rule.LOCK_ORDER_CYCLE);
    assertThat(checked.findings().get(0).message()).contains("`inner`", "`outer`");
    // The report may show one path, which has two calls at each level.
    assertThat(checked.text().lines().count()).isLessThan(2 * DEPTH + MAX_LINES_PER_FINDING);
  }

  @Test
  void gateAboveBillionCallPathsIsProved() {
    Checked checked = check(LargePrograms.callPaths(DEPTH, /* gated= */ true));

    // A budget that ran out would leave a finding of low confidence.
    assertThat(checked.analysis().findings()).isEmpty();
    assertThat(checked.analysis().coverage().lockSites()).isPositive();
    assertThat(checked.analysis().coverage().unresolvedLockSites()).isEmpty();
  }

  @Test
  void fortyLocksInEveryOrderGiveAShortReport() {
    Checked checked = check(LargePrograms.everyOrder(40));

    assertThat(checked.findings())
        .extracting(Finding::rule)
        .hasSizeBetween(1, MAX_FINDINGS)
        .containsOnly(Rule.LOCK_ORDER_CYCLE);
    assertThat(checked.text().lines().count()).isLessThan(MAX_FINDINGS * MAX_LINES_PER_FINDING);
    assertThat(checked.text())
        .contains("the budget for findings among one group of locks ran out 1 time");
    assertThat(checked.sarif()).contains("\"group-findings\" : 1");
  }

  @Test
  void billionPathsToAnAllocationAreNotWalked() {
    assertThat(check(LargePrograms.objectThrough(LargePrograms.branchesInARow(DEPTH))).findings())
        .extracting(Finding::rule)
        .containsExactly(Rule.DOUBLE_LOCK);
  }

  @Test
  void billionCopiesOfAnAllocatorAreNotMade() {
    Checked checked = check(LargePrograms.objectThrough(LargePrograms.wrappersOfWrappers(DEPTH)));
    assertThat(checked.findings()).extracting(Finding::rule).containsExactly(Rule.DOUBLE_LOCK);
    assertThat(checked.analysis().coverage().exhaustedBudgets())
        .containsKey(Budget.ESSENTIAL_CLONES);
  }

  private Checked check(Source source) {
    return Batch.load(List.of(source), Route.CLANG_19, work).check(0);
  }
}
