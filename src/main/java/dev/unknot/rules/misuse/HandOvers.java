package dev.unknot.rules.misuse;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Body;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tells a lock that a function keeps on purpose, for other code to release, from one that it leaks.
 */
final class HandOvers {
  private final Terms terms;
  private final Memory memory;
  private final Threads threads;
  private final Locking locking;
  private final Summaries summaries;

  HandOvers(Terms terms, Threads threads, Locking locking) {
    this.terms = terms;
    this.threads = threads;
    this.locking = locking;
    memory = terms.memory();
    summaries = locking.summaries();
  }

  /** Whether a function's result tells its callers that they now hold the lock. */
  boolean isContract(Exit<HeldSet> exit, HeldLock held) {
    List<Exit<HeldSet>> without =
        summaries.flow(held.call().caller()).exits().stream()
            .filter(
                other -> other.ending() == Ending.RETURN && !other.property().holds(held.path()))
            .toList();
    return exit.ending() == Ending.RETURN
        && (returnsLockedOnSuccess(exit, without) || returnsOnlyLocked(exit, held, without));
  }

  /** Whether the result is the lock's own object, which no exit returns without the lock. */
  private boolean returnsOnlyLocked(
      Exit<HeldSet> exit, HeldLock held, List<Exit<HeldSet>> without) {
    Term object = held.path().base();
    return results(exit).toList().equals(List.of(object))
        && without.stream().flatMap(this::results).noneMatch(object::equals);
  }

  private Stream<Term> results(Exit<HeldSet> exit) {
    return Stream.ofNullable(exit.returned())
        .flatMap(result -> terms.aliases().choices(result).stream())
        .map(result -> result.erased().base());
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
   * Whether every success keeps the lock, and some thread releases such a lock that it has not
   * taken.
   */
  boolean isKeptOnSuccess(Exit<HeldSet> exit, HeldLock held, Occurrence acquisition) {
    return isContract(exit, held)
        && threads.entries().stream()
            .flatMap(entry -> locking.events().sourcesInEntry(entry).stream())
            .anyMatch(
                source ->
                    source.kind() == LockEvent.Kind.RELEASE
                        && LockId.mayAlias(
                            locking.locks().of(source.subject()), acquisition.holding().ids()));
  }
}
