package dev.unknot.concurrency.summary;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockKinds;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.model.LockKind;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rules for acquiring and releasing in a {@link HeldSet}. */
public final class HeldSets {

  private final Locks locks;
  private final LockKinds kinds;
  private final Budgets budgets;

  public HeldSets(Locks locks, LockKinds kinds, Budgets budgets) {
    this.budgets = budgets;
    this.locks = locks;
    this.kinds = kinds;
  }

  /**
   * The set after an acquisition, or null if the thread would block on itself and go no further.
   */
  @Nullable HeldSet acquire(HeldSet before, HeldLock lock) {
    Term path = lock.path();
    if (lock.isSemaphore() && !mayBeLock(path)) {
      return before;
    }
    // Retaking what the caller held restores the state in which the function was entered.
    for (int i = before.released().size() - 1; i >= 0; i--) {
      Term released = before.released().get(i);
      if (released.equals(path)
          || (!(released.isExportable() && path.isExportable())
              && isPlausiblySame(released, path))) {
        return new HeldSet(before.held(), without(before.released(), i));
      }
    }
    List<HeldLock> same =
        before.held().stream().filter(other -> other.path().equals(path)).toList();
    if (!same.isEmpty()
        && path.isDefinite()
        && lock.mode().excludes(same.get(0).mode())
        && blocksOnItself(path)) {
      return null;
    }
    // One leaked lock shows what a leak leads to; more would only multiply the states.
    boolean leaksAgain =
        lock.doubt() > 0 && before.held().stream().anyMatch(other -> other.doubt() > 0);
    if (leaksAgain
        || (path.isDefinite()
            ? !budgets.allows(Budget.HELD_COPIES, same.size() + 1L)
            : !same.isEmpty())) {
      return before;
    }
    return new HeldSet(
        Stream.concat(before.held().stream(), Stream.of(lock)).toList(), before.released());
  }

  private boolean blocksOnItself(Term path) {
    List<LockId> ids = locks.inAnyContext(path);
    return !kinds.mayBe(ids, LockKind.RECURSIVE) && !kinds.mayBe(ids, LockKind.ERROR_CHECKING);
  }

  Range recoveries(Call call, Term lock) {
    return kinds.recoveries(call, locks.inAnyContext(lock));
  }

  boolean mayBeLock(Term semaphore) {
    return locks.inAnyContext(semaphore).stream().anyMatch(kinds::servesAsLock);
  }

  /**
   * The position in the set of the lock that releasing {@code path} ends, or -1 if it is a
   * caller's.
   */
  public int match(HeldSet set, Term path) {
    List<HeldLock> held = set.held();
    for (int i = held.size() - 1; i >= 0; i--) {
      if (held.get(i).path().equals(path)) {
        return i;
      }
    }
    // A lock wrongly thought held costs more than one wrongly thought free, so a likely match will
    // do.
    for (int i = held.size() - 1; i >= 0; i--) {
      if (isPlausiblySame(held.get(i).path(), path)) {
        return i;
      }
    }
    return -1;
  }

  /**
   * Whether a release neither ends a hold of the function nor is one more round of a loop that
   * releases.
   */
  boolean isUnaccounted(HeldSet set, Term path) {
    return match(set, path) < 0
        && set.released().stream()
            .noneMatch(other -> !other.isDefinite() && isPlausiblySame(other, path));
  }

  HeldSet release(HeldSet before, Term path) {
    int index = match(before, path);
    if (index < 0) {
      boolean known =
          before.released().contains(path)
              || !budgets.allows(Budget.RELEASED_LOCKS, before.released().size() + 1L);
      return known
          ? before
          : new HeldSet(
              before.held(), Stream.concat(before.released().stream(), Stream.of(path)).toList());
    }
    List<HeldLock> rest = without(before.held(), index);
    if (!path.isDefinite() || !before.held().get(index).path().isDefinite()) {
      // A loop that releases stands for all its rounds, as the loop that acquired does.
      rest =
          rest.stream()
              .filter(
                  lock ->
                      (path.isDefinite() && lock.path().isDefinite())
                          || !isPlausiblySame(lock.path(), path))
              .toList();
    }
    return new HeldSet(rest, before.released());
  }

  /** Whether a release by one path is likely to end a hold by the other. */
  public boolean isPlausiblySame(Term first, Term second) {
    if (first.isDefinite() && first.base().equals(second.base())) {
      return first.offset() == second.offset();
    }
    if (first.base().is(Term.Kind.PARAMETER) && second.base().is(Term.Kind.PARAMETER)) {
      return false;
    }
    if (locks.classOf(first.view()) != null
        && locks.classOf(second.view()) != null
        && (leadsTo(first, second) || leadsTo(second, first))) {
      return false;
    }
    List<LockId> one = locks.of(first);
    List<LockId> other = locks.of(second);
    return (isVague(one) || isVague(other))
        ? locks.mayAlias(first, second)
            || (!first.root().is(Term.Kind.GLOBAL)
                && !second.root().is(Term.Kind.GLOBAL)
                && (one.isEmpty() || other.isEmpty() || isVague(one) != isVague(other)))
        : locks.mayAlias(first, second);
  }

  /** Whether a lock is known only by the pointer to it, and so may be any lock that has a name. */
  public static boolean isVague(List<LockId> ids) {
    return ids.isEmpty()
        || ids.stream().anyMatch(id -> id.family() instanceof LockClass.BehindField);
  }

  /**
   * Whether the second path is reached through the object of the first, as a child is from its
   * parent.
   */
  private static boolean leadsTo(Term first, Term second) {
    return second.root().is(Term.Kind.LOAD) && second.root().part(0).base().equals(first.base());
  }

  private static <T> List<T> without(List<T> list, int index) {
    List<T> rest = new ArrayList<>(list);
    rest.remove(index);
    return List.copyOf(rest);
  }
}
