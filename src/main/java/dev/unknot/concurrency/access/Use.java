package dev.unknot.concurrency.access;

import dev.unknot.concurrency.context.Guard;
import dev.unknot.concurrency.context.ThreadContext;
import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.pointer.Targets;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An access in one calling context.
 *
 * @param address as the access's own function knows it
 * @param path the address in the terms of the first function of the thread's lineage
 * @param strided whether it may be to any of the elements of an array
 * @param own whether the thread made the object itself
 * @param early whether no thread has been started yet
 */
public record Use(
    Access access,
    ThreadContext context,
    State<HeldSet> state,
    Term address,
    Term path,
    Targets targets,
    List<Guard> guards,
    boolean strided,
    boolean own,
    boolean early) {
  public ThreadInstance thread() {
    return context.thread();
  }

  public boolean holds(LockClass family) {
    for (Guard guard : guards()) {
      for (LockId id : guard.ids()) {
        if (id.family().equals(family)) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }
}
