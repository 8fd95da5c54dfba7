package dev.unknot.rules.finding;

import java.util.List;

/**
 * The result of checking a program.
 *
 * @param findings of every confidence, the most certain first
 * @param unknownNames the locks and functions that the configuration names and the program lacks
 */
public record Analysis(
    List<Finding> findings,
    Coverage coverage,
    Statistics statistics,
    End end,
    List<String> unknownNames) {
  public Analysis(List<Finding> findings, Coverage coverage, Statistics statistics, End end) {
    this(findings, coverage, statistics, end, List.of());
  }

  public Analysis endedBy(End other) {
    return new Analysis(findings, coverage, statistics, other, unknownNames);
  }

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
