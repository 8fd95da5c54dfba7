package dev.unknot.rules.atomicity;

import dev.unknot.concurrency.context.Guard;
import dev.unknot.concurrency.context.ThreadContext;
import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.type.View;
import dev.unknot.model.Mode;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A pair of calls in one calling context.
 *
 * @param across the locks that are held from the first call to the second without a break
 * @param state what both touch, in the terms of the first function of the thread's lineage
 */
record Sequence(
    CallPair pair,
    ThreadContext context,
    State<HeldSet> atFirst,
    State<HeldSet> atSecond,
    List<Guard> across,
    @Nullable Term state) {
  private static final int NEAR = 2;

  ThreadInstance thread() {
    return context.thread();
  }

  boolean sharesLockWith(Sequence other) {
    for (Guard one : across) {
      for (Guard guard : other.across) {
        if (one.mode().excludes(guard.mode()) && one.mayBe(guard)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Whether it takes a lock for these calls, and does not just happen to run under a distant
   * caller's.
   */
  boolean impliesContract() {
    return across.stream()
        .anyMatch(
            guard -> guard.mode() == Mode.EXCLUSIVE && context.depth() - guard.depth() <= NEAR);
  }

  /**
   * Whether its state lies in the same kind of object as another, under that object's own lock or a
   * global one. The functions of a list serve many owners, and one owner's lock binds no other.
   */
  boolean guardsKindOf(Term other) {
    Term own = state;
    View view = own == null ? null : own.view();
    View others = other.view();
    return own != null
        && (view == null || others == null || view.type().equals(others.type()))
        && across.stream().anyMatch(guard -> guard.covers(own));
  }

  /** Whether it holds a lock that keeps others like it out. */
  boolean isAtomic() {
    return sharesLockWith(this);
  }

  /** The classes of the locks that it holds exclusively throughout. */
  Stream<LockClass> locks() {
    return across.stream()
        .filter(guard -> guard.mode() == Mode.EXCLUSIVE)
        .flatMap(guard -> guard.ids().stream())
        .map(LockId::family);
  }
}
