package dev.unknot.waitfor;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.thread.ThreadInstance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that one thread owes and another can block on: a node of the wait-for graph.
 *
 * @param index numbers the nodes in the order of the code
 * @param ids the lock, condition, semaphore or barrier; none for an end, or a lock without a name
 * @param thread the thread whose end this is
 */
public record Resource(int index, Kind kind, List<LockId> ids, @Nullable ThreadInstance thread) {
  /** A ring is named after the last of these that it has. */
  public enum Kind {
    /** Owed until it is released, and waited for by acquiring it. */
    LOCK,
    /** A thread's own end, which others wait for by joining it. */
    END,
    /** A signal, post or arrival, owed by every thread that could give it. */
    SIGNAL
  }

  public boolean is(Kind other) {
    return kind == other;
  }

  public LockId id() {
    return ids.get(0);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Resource resource && index == resource.index;
  }

  @Override
  public int hashCode() {
    return index;
  }
}
