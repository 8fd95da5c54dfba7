package dev.unknot.rules;

import dev.unknot.rules.finding.Finding;
import java.util.List;
import java.util.Map;

/** The search for one rule's faults. */
public interface Check {
  /** May be cut short at any point by the time limit. */
  void run();

  /** What has been found so far. */
  List<Finding> findings();

  /** Rows for {@code --stats}. */
  default Map<String, Long> counts() {
    return Map.of();
  }
}
