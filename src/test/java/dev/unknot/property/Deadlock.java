package dev.unknot.property;

import java.util.List;
import java.util.Set;

/**
 * A reachable ring of threads, each waiting for a lock that the next one holds.
 *
 * @param locks the locks waited for; only one if a thread blocks on itself
 * @param schedule a shortest way to get there
 */
record Deadlock(Set<String> locks, List<String> schedule) {
  boolean isDoubleLock() {
    return locks.size() == 1;
  }
}
