package dev.unknot.property;

import java.util.List;
import java.util.Set;

/**
 * A reachable state in which some threads are blocked for good.
 *
 * @param awaited the locks, signals and threads that they wait for
 * @param schedule a shortest way to get there
 */
record Deadlock(Shape kind, Set<String> awaited, List<String> schedule) {
  /** Deadlocks that differ only in their schedules are one. */
  record Key(Shape kind, Set<String> awaited) {}

  Key key() {
    return new Key(kind, awaited);
  }

  boolean isDoubleLock() {
    return kind == Shape.DOUBLE_LOCK;
  }

  boolean isOnLocksAlone() {
    return isDoubleLock() || kind == Shape.LOCK_CYCLE;
  }
}
