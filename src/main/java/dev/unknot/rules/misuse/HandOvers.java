package dev.unknot.rules.misuse;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.ir.Body;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.List;

/**
 * Tells a lock that a function keeps on purpose, for other code to release, from one that it leaks.
 */
final class HandOvers {

  private final Executor executor;
  private final Memory memory;
  private final Threads threads;
  private final Locking locking;
  private final Summaries summaries;

  HandOvers(Executor executor, Threads threads, Locking locking) {
    this.executor = executor;
    this.threads = threads;
    this.locking = locking;
    memory = executor.code().memory();
    summaries = locking.summaries();
  }

  /** Whether a function's result tells its callers that they now hold the lock. */
  boolean isContract(Exit<HeldSet> exit, HeldLock held) {
    List<Exit<HeldSet>> without =
        summaries.flow(held.call().caller()).exits().stream()
            .filter(
                other -> other.ending() == Ending.RETURN && !other.property().holds(held.path()))
            .toList();
    return exit.ending() == Ending.RETURN && returnsLockedOnSuccess(exit, without);
  }

  /** Whether the result says "success" exactly when the lock is kept. */
  private static boolean returnsLockedOnSuccess(Exit<HeldSet> exit, List<Exit<HeldSet>> without) {
    Term returned = exit.returned();
    Range kept = exit.facts().range(Term.RESULT);
    Range others =
        without.stream()
            .map(other -> other.facts().range(Term.RESULT))
            .reduce(Range.between(1, 0), Range::union);
    if (returned == null || !kept.intersect(others).isEmpty()) {
      return false;
    }
    Body body = exit.at().body();
    boolean truthy = body.isPointer(body.operand(exit.at().value(), 0)) || returned.bits() == 1;
    return truthy
        ? !kept.contains(0)
        : kept.equals(Range.ZERO)
            ? !others.equals(Range.ONE)
            : kept.min() > 0
                && others.max() <= 0
                && (kept.equals(Range.ONE) || !others.contains(0));
  }

  /**
   * Whether unseen callers are left with the lock, and have a function that changes some state and
   * then releases it.
   */
  boolean isEndedByAnotherEntry(Occurrence acquisition) {
    Root root = acquisition.thread().root();
    return root != null
        && root.kind() != Root.Kind.MAIN
        && acquisition.holding().path().root().is(Term.Kind.GLOBAL)
        && threads.entries().stream()
            .anyMatch(
                entry ->
                    memory.calls().callers(entry).isEmpty()
                        && !memory.writes().changedBy(entry).isEmpty()
                        && !summaries.exits(entry).isEmpty()
                        && summaries.exits(entry).stream()
                            .allMatch(
                                exit ->
                                    exit.property()
                                        .released()
                                        .contains(acquisition.holding().path())));
  }

  /**
   * Whether the result tells when the lock is kept, and other code may release it: a thread that
   * has not taken it, or the client that is given its object.
   */
  boolean isKeptOnSuccess(Exit<HeldSet> exit, HeldLock held, Occurrence acquisition) {
    return isContract(exit, held)
        ? isReleasedUntaken(acquisition)
        : exit.ending() == Ending.RETURN
            && returnsPointer(exit.at())
            && ((acquisition.trace().depth() == 0 && acquisition.thread().is(Root.Kind.EXPORTED))
                || isReleasedUntaken(acquisition))
            && executor.goesWithResult(acquisition, exit);
  }

  private static boolean returnsPointer(Site exit) {
    Body body = exit.body();
    return body.operandCount(exit.value()) == 1 && body.isPointer(body.operand(exit.value(), 0));
  }

  private boolean isReleasedUntaken(Occurrence acquisition) {
    return threads.entries().stream()
        .flatMap(entry -> locking.events().sourcesInEntry(entry).stream())
        .anyMatch(
            source ->
                source.kind() == LockEvent.Kind.RELEASE
                    && LockId.mayAlias(
                        locking.locks().of(source.subject()), acquisition.holding().ids()));
  }
}
