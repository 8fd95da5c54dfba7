package dev.unknot.concurrency.summary;

import dev.unknot.symbolic.term.Term;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a function has done to locks since it was entered.
 *
 * @param held the locks that it holds, in the order it took them
 * @param released the locks of its callers that it has released
 */
public record HeldSet(List<HeldLock> held, List<Term> released) {
  static final HeldSet EMPTY = new HeldSet(List.of(), List.of());

  public boolean isEmpty() {
    return held.isEmpty() && released.isEmpty();
  }

  public boolean holds(Term path) {
    return held.stream().anyMatch(lock -> lock.path().equals(path));
  }

  /** What callers can tell apart: neither the order nor the place of acquisitions. */
  Object effect() {
    return List.of(
        held.stream()
            .collect(
                Collectors.groupingBy(
                    lock -> List.of(lock.path(), lock.mode()), Collectors.counting())),
        Set.copyOf(released));
  }
}
