package dev.unknot.budget;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What one run has spent: how often each {@link Budget} ran out, and whether its time has. */
public final class Budgets {
  private final Map<Budget, Integer> exhausted = new EnumMap<>(Budget.class);
  private final BooleanSupplier timeUp;
  private boolean timedOut;

  public Budgets(BooleanSupplier timeUp) {
    this.timeUp = timeUp;
  }

  public void ranOut(Budget budget) {
    exhausted.merge(budget, 1, Integer::sum);
  }

  /** Whether an amount is within a budget. If not, the budget is counted as run out. */
  public boolean allows(Budget budget, long amount) {
    return permits(budget, amount <= budget.size());
  }

  /** Gives {@code within} back, and counts the budget as run out if it is false. */
  public boolean permits(Budget budget, boolean within) {
    if (!within) {
      ranOut(budget);
    }
    return within;
  }

  /** As many of the items as a budget allows. */
  public <T> List<T> limit(Budget budget, Stream<T> items) {
    List<T> first = items.limit(budget.size() + 1L).toList();
    return allows(budget, first.size()) ? first : first.subList(0, budget.size());
  }

  /** Ends the analysis, by a {@link CancellationException}, if the time limit has passed. */
  public void requireTime() {
    if (timedOut || timeUp.getAsBoolean()) {
      timedOut = true;
      throw new CancellationException("the time limit passed");
    }
  }

  /**
   * Does an action for each item until the time limit passes, so that the caller keeps what it has.
   */
  public <T> void whileTimeLasts(Iterable<T> items, Consumer<T> action) {
    try {
      for (T item : items) {
        requireTime();
        action.accept(item);
      }
    } catch (CancellationException timeIsUp) {
      timedOut = true;
    }
  }

  /** Whether something stopped early for lack of time. */
  public boolean timedOut() {
    return timedOut;
  }

  public Map<Budget, Integer> exhausted() {
    return new EnumMap<>(exhausted);
  }
}
