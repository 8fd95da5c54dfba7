package dev.unknot.concurrency.context;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.thread.Position;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.model.Mode;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An event in one calling context of one thread. Its paths are in the terms of the first function
 * of the thread's lineage, which related threads have in common.
 *
 * @param held the lock of the edge that this is an occurrence of, if it is of an edge
 */
public record Occurrence(
    ThreadInstance thread,
    Trace trace,
    Lock subject,
    @Nullable Lock held,
    List<Lock> holds,
    Position position,
    Imprecision imprecision) {
  /**
   * A lock, condition or handle.
   *
   * @param hold how it is held, or null for the subject
   */
  public record Lock(Term path, List<LockId> ids, Mode mode, Trace.@Nullable Hold hold) {}

  public Lock holding() {
    return requireNonNull(held);
  }

  /** The same, as an occurrence of the edge from one of its locks. */
  public Occurrence under(Lock lock) {
    return new Occurrence(thread, trace, subject, lock, holds, position, imprecision);
  }

  /** The primitive call at which the event happens. */
  public Call primitive() {
    return trace.frame(0).call();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }

  /** The calls from the start of the program, through the spawns, to the event. */
  public CallingContext wholeChain() {
    return thread.lineage().then(trace.calls());
  }
}
