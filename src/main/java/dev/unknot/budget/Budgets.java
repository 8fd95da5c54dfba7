package dev.unknot.budget;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** Counts the budgets that ran out during one run, for the coverage summary. */
public final class Budgets {
  private final Map<String, Integer> exhausted = new TreeMap<>();
  private final BooleanSupplier timeUp;
  private boolean timedOut;

  public Budgets(BooleanSupplier timeUp) {
    this.timeUp = timeUp;
  }

  public void ranOut(String budget) {
    exhausted.merge(budget, 1, Integer::sum);
  }

  /** Whether the time limit has passed. The caller must then stop and return what it has. */
  public boolean timeIsUp() {
    timedOut = timedOut || timeUp.getAsBoolean();
    return timedOut;
  }

  /** Ends a stage whose partial results would be of no use, if the time limit has passed. */
  public void requireTime() {
    if (timeIsUp()) {
      throw new CancellationException("the time limit passed");
    }
  }

  /** Whether some stage stopped early for lack of time. */
  public boolean timedOut() {
    return timedOut;
  }

  public Map<String, Integer> exhausted() {
    return Collections.unmodifiableMap(exhausted);
  }
}
