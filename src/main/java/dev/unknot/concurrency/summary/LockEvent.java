package dev.unknot.concurrency.summary;

import dev.unknot.ir.Global;
import dev.unknot.model.Mode;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that a function may do, itself or in its callees, as its callers need to know it. */
public final class LockEvent {
  /** What happens to the subject. */
  public enum Kind {
    /** Waits without limit for a lock. */
    ACQUIRE,
    /** Releases a lock that the function does not hold. */
    RELEASE,
    JOIN,
    /** Waits without limit on a condition, semaphore or barrier. */
    SLEEP,
    WAKE
  }

  final Global function;
  final Kind kind;
  final Term subject;
  final Mode mode;

  /** The callers' locks that have been released by then. */
  final List<Term> released;

  /** Events are numbered as they are found. */
  final int rank;

  /** What holds of the parameters whenever it happens. */
  Facts guard;

  /** Whether it can happen without a {@linkplain CallGraph#isWide wide} call. */
  boolean firm;

  int firmSince;

  /** The fewest calls down to the primitive that have been seen. */
  int depth = Integer.MAX_VALUE;

  boolean queued;
  int passes;

  LockEvent(
      Global function,
      Kind kind,
      Term subject,
      Mode mode,
      List<Term> released,
      Facts guard,
      int rank) {
    this.function = function;
    this.kind = kind;
    this.subject = subject;
    this.mode = mode;
    this.released = released;
    this.guard = guard;
    this.rank = rank;
  }

  /**
   * A strict order in which every event has a source that is earlier, and firm if it is firm
   * itself.
   */
  boolean precedes(LockEvent other) {
    return firm ? !other.firm || firmSince < other.firmSince : !other.firm && rank < other.rank;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return rank;
  }
}
