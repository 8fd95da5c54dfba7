package dev.unknot.evidence.execution.machine;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.term.Term;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one thread's path has to do. Its levels are the functions of a chain of calls, outermost
 * first.
 *
 * @param calls the call of each level; the last is the event, or for a leak the acquisition
 * @param own the level of the thread's own first function; those above it start the thread
 * @param core the level from which on the path decides the fault: that of the first lock
 * @param repeated the levels whose function may run several times at once, with 0 for the first
 * @param held the lock that the core level has to take and keep
 * @param heldPaths that lock's access path at each level from {@code own} to {@code core}
 * @param subject the lock or memory of the event, in the terms of the last level
 * @param locks those that the held lock, or else the subject, may be
 */
public record Course(
    Aim aim,
    CallingContext calls,
    int own,
    int core,
    Set<Integer> repeated,
    @Nullable HeldLock held,
    List<Term> heldPaths,
    Term subject,
    List<LockId> locks,
    @Nullable Exit<HeldSet> exit) {
  /** What has to be true at the end of the chain. */
  public enum Aim {
    /** Nothing more. */
    REACH,
    /** The event's lock is the held one, which their names show. */
    RELOCK,
    /** The event's lock is the held one, by the choices that the path makes. */
    RELOCK_BY_CHOICE,
    /** The event's lock is not held. */
    RELEASE_UNHELD,
    /** The last level is left by {@code exit}, and no caller releases the held lock. */
    LEAK,
    /** The last level is left by {@code exit}, and a caller releases the held lock. */
    HAND_OVER,
    /**
     * The last level returns the held lock's object without the lock, or the lock without its
     * object.
     */
    PART_FROM_RESULT,
    /** The last level returns with other locks than it was entered with. */
    CHANGE_LOCKS
  }

  /** The course of an occurrence, whose core is the frame {@code depth} calls above its event. */
  public static Course of(Aim aim, Occurrence occurrence, int depth, @Nullable Exit<HeldSet> exit) {
    CallingContext calls = occurrence.wholeChain();
    Set<Integer> repeated = new HashSet<>();
    for (ThreadInstance thread = occurrence.thread(); thread != null; thread = thread.parent()) {
      if (!thread.isUnique()) {
        repeated.add(thread.lineage().size());
        repeated.addAll(thread.parent() == null ? Set.of(0) : Set.of());
      }
    }
    Trace.Hold hold = occurrence.held() == null ? null : occurrence.holding().hold();
    List<Term> paths =
        hold == null
            ? List.of()
            : occurrence.trace().frames().stream()
                .filter(frame -> frame.depth() >= hold.depth())
                .map(frame -> frame.pathOf(hold))
                .toList();
    return new Course(
        aim,
        calls,
        occurrence.thread().lineage().size(),
        calls.size() - 1 - depth,
        repeated,
        hold == null ? null : hold.held(),
        paths,
        occurrence.trace().frame(0).subject(),
        (hold == null ? occurrence.subject() : occurrence.holding()).ids(),
        exit);
  }

  /** The course of any call of a function that makes at least one call itself. */
  public static Course changingLocks(Call any) {
    return new Course(
        Aim.CHANGE_LOCKS,
        CallingContext.of(any),
        0,
        0,
        Set.of(),
        null,
        List.of(),
        Term.RESULT,
        List.of(),
        null);
  }

  /**
   * The part from the core on, for any arguments and any state. Callers may make two pointers one.
   */
  public Course fromCore() {
    Course part = from(core);
    return aim != Aim.RELOCK_BY_CHOICE
        ? part
        : new Course(
            Aim.RELOCK, part.calls, 0, 0, Set.of(), held, part.heldPaths, subject, locks, exit);
  }

  /** The part from a level of the thread's own on. */
  public Course from(int level) {
    return new Course(
        aim,
        CallingContext.of(calls.subList(level, calls.size())),
        0,
        core - level,
        Set.of(),
        held,
        heldPaths.isEmpty() ? heldPaths : heldPaths.subList(level - own, heldPaths.size()),
        subject,
        locks,
        exit);
  }

  /** The same, for one of several threads that may all start in its first function. */
  public Course repeating() {
    return new Course(aim, calls, own, core, Set.of(0), held, heldPaths, subject, locks, exit);
  }

  public Global function(int level) {
    return calls.get(level).caller();
  }

  public int last() {
    return calls.size() - 1;
  }

  /** Whether the path ends by leaving the last level, rather than at a call of it. */
  boolean leaves() {
    return exit != null || aim == Aim.CHANGE_LOCKS;
  }
}
