package dev.unknot.finding;

import java.util.List;

/**
 * The result of checking a program.
 *
 * @param findings of every confidence, the most certain first
 */
public record Analysis(List<Finding> findings, Coverage coverage, Statistics statistics, End end) {
  /** Why the analysis stopped. */
  public enum End {
    FINISHED,
    TIME_LIMIT,
    OUT_OF_MEMORY
  }

  public boolean isComplete() {
    return end == End.FINISHED;
  }
}
