package dev.unknot.evidence.execution.machine;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.lock.LockKinds;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.evidence.execution.code.Access;
import dev.unknot.evidence.execution.code.Naming;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Holds;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.smt.Exprs;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes and releases locks. A lock is its address; its name decides only where the addresses do
 * not.
 */
record LockCalls(Attempt attempt) {
  /** A lock that a call is given. */
  record Lock(Datum address, Naming.Name name, Mode mode) {}

  boolean call(Call call) {
    Primitive row = requireNonNull(call.primitive());
    Range results = attempt.library.results(call);
    if (call.argument(row.object()) < 0) {
      return attempt.library.gives(results);
    }
    return switch (row.role()) {
      case LOCK, SEMAPHORE_WAIT -> take(call, row, results);
      case LOCK_ALL ->
          IntStream.range(row.object(), call.arguments()).allMatch(i -> takeOneOfAll(call, i))
              && attempt.library.gives(results);
      case UNLOCK, SEMAPHORE_POST -> {
        Lock lock = lock(call, row.object());
        yield (!isLock(call, lock) || release(lock)) && attempt.library.gives(results);
      }
      default -> attempt.library.gives(results);
    };
  }

  Lock lock(Call call, int position) {
    Machine machine = attempt.machine;
    Terms terms = attempt.code.terms();
    Term argument = requireNonNull(terms.argument(call, position));
    Datum address = attempt.values.argument(call, position);
    if (!call.is(Role.LOCK_ALL)) {
      return new Lock(
          address, machine.activation.naming.of(argument), requireNonNull(call.primitive()).mode());
    }
    Access access = machine.activation.routine.at(call.argument(position));
    return new Lock(
        terms.loads().isGuard(argument)
            ? machine.read(
                new Cell(address.value, Long.BYTES, Long.SIZE, access, Range.ALL), address)
            : address,
        machine.activation.naming.of(terms.lockable(call, position)),
        Locks.modeOfLockable(argument));
  }

  private boolean isLock(Call call, Lock lock) {
    return call.is(Role.LOCK)
        || call.is(Role.UNLOCK)
        || lock.name.ids().stream().anyMatch(attempt.code.locking().kinds()::servesAsLock);
  }

  private boolean take(Call call, Primitive row, Range results) {
    Lock lock = lock(call, row.object());
    boolean tells =
        row.success() != Primitive.Success.ALWAYS
            && call.site().body().bits(call.site().value()) != 0;
    Range good =
        !tells
            ? results
            : results
                .intersect(row.success() == Primitive.Success.ZERO ? Range.ZERO : Range.NONZERO)
                .union(attempt.code.locking().kinds().recoveries(call, lock.name.ids()));
    BooleanSupplier works =
        () -> (!isLock(call, lock) || acquire(call, lock)) && attempt.library.gives(good);
    if (!tells || attempt.code.terms().blocks(call)) {
      return works.getAsBoolean();
    }
    return attempt.search.choose(
        List.of(
            works,
            () -> {
              attempt.machine.note(Happening.Kind.MISS, lock.address.value, -1);
              return attempt.library.gives(results.intersect(good.complement()));
            }));
  }

  private boolean takeOneOfAll(Call call, int position) {
    if (attempt
        .code
        .terms()
        .loads()
        .isGuard(requireNonNull(attempt.code.terms().argument(call, position)))) {
      Datum guard = attempt.values.argument(call, position);
      Exprs exprs = attempt.machine.exprs;
      attempt.values.write(
          Write.Kind.VALUE,
          new Cell(exprs.plus(guard.value, Long.BYTES), 1, Byte.SIZE, Access.UNKNOWN, Range.ALL),
          exprs.constant(1),
          guard);
    }
    return acquire(call, lock(call, position));
  }

  private boolean acquire(Call call, Lock lock) {
    Machine machine = attempt.machine;
    if (!attempt.values.dereference(lock.address)) {
      return false;
    }
    boolean marked = attempt.goals.marks(lock.name);
    if (!marked && !attempt.goals.concerns(lock.name)) {
      return true;
    }
    attempt.search.relyOn(lock.address);
    machine.note(Happening.Kind.TAKE, lock.address.value, -1);
    Holds holds = machine.holds;
    int own = find(lock);
    if (own >= 0 && lock.mode.excludes(holds.held().get(own).mode()) && !letsHolderIn(lock)) {
      return attempt.departure.blocksOn(holds.held().get(own), call);
    }
    // A thread that gets a lock did not have it already, and a link leads to another object.
    List<Expr> links = machine.heap.links(lock.address.value);
    if (!holds.held().stream()
        .filter(
            hold ->
                (lock.mode.excludes(hold.mode()) && !letsHolderIn(lock))
                    || links.indexOf(hold.address().root()) > 0)
        .allMatch(
            hold ->
                attempt.search.assume(
                    lock.address,
                    machine.exprs.equal(lock.address.value, hold.address()),
                    Range.ZERO))) {
      return false;
    }
    Hold lent = holds.lent();
    boolean back =
        lent != null
            && (lent.address() == lock.address.value
                || lent.name().path().equals(lock.name.path()));
    if (!marked && !back && holds.given().contains(lock.address.value)) {
      machine.holds =
          holds.giving(
              holds.given().stream().filter(given -> given != lock.address.value).toList());
    } else {
      machine.holds =
          holds.with(
              new Hold(
                  lock.address.value,
                  lock.mode,
                  marked || back,
                  isInLoop(),
                  lock.name,
                  back && lent != null && lent.mode() == lock.mode
                      ? lent.calls()
                      : machine.activation.naming.context().then(call)));
    }
    return true;
  }

  private boolean letsHolderIn(Lock lock) {
    LockKinds kinds = attempt.code.locking().kinds();
    return lock.name.ids().isEmpty()
        || kinds.mayBe(lock.name.ids(), LockKind.RECURSIVE)
        || kinds.mayBe(lock.name.ids(), LockKind.ERROR_CHECKING);
  }

  private boolean isInLoop() {
    boolean loops = attempt.machine.round != null;
    for (Activation.Entry at = attempt.machine.activation.entry;
        at != null && !loops && at.caller().anchor >= attempt.course().core();
        at = at.caller().entry) {
      loops = at.round() != null;
    }
    return loops;
  }

  private boolean release(Lock lock) {
    Machine machine = attempt.machine;
    if (!attempt.values.dereference(lock.address)) {
      return false;
    }
    if (!attempt.goals.concerns(lock.name)
        && machine.holds.held().stream().noneMatch(hold -> hold.address() == lock.address.value)) {
      return true;
    }
    attempt.search.relyOn(lock.address);
    machine.note(Happening.Kind.RELEASE, lock.address.value, -1);
    Holds holds = machine.holds;
    int exact = find(lock);
    int index = exact >= 0 ? exact : guess(lock);
    if (index < 0 && attempt.course().aim() != Course.Aim.CHANGE_LOCKS) {
      return true;
    }
    if (index < 0) {
      machine.holds =
          holds.giving(
              Stream.concat(holds.given().stream(), Stream.of(lock.address.value))
                  .distinct()
                  .toList());
      return true;
    }
    Hold hold = holds.held().get(index);
    Holds rest =
        holds.without(
            index,
            hold.marked()
                && (attempt.goals.isInCalleeOfCore()
                    || attempt.course().aim() == Course.Aim.PART_FROM_RESULT));
    machine.holds =
        exact >= 0 || hold.name().path().equals(lock.name.path())
            ? rest
            : rest.blur(other -> false);
    return machine.phase != Machine.Phase.LEFT
        || rest.hasMarked()
        || attempt.departure.takesOver(hold);
  }

  /** The latest hold that the path has shown to be of a lock, or -1. */
  int find(Lock lock) {
    List<Hold> held = attempt.machine.holds.held();
    for (int i = held.size() - 1; i >= 0; i--) {
      if (held.get(i).address() == lock.address.value) {
        return i;
      }
    }
    for (int i = held.size() - 1; i >= 0; i--) {
      if (!mayCompare(lock, held.get(i), Range.ZERO)) {
        return i;
      }
    }
    return -1;
  }

  /**
   * A hold that is likely to be of a lock, or -1. A pointer that was read again, or found by
   * another way, is another value and yet the same lock.
   */
  int guess(Lock lock) {
    List<Hold> held = attempt.machine.holds.held();
    int found = -1;
    for (int i = 0; i < held.size(); i++) {
      Term path = held.get(i).name().path();
      boolean named = path.equals(lock.name.path());
      if ((named || attempt.code.locking().heldSets().isPlausiblySame(path, lock.name.path()))
          && mayCompare(lock, held.get(i), Range.ONE)
          && (named || found < 0 || !held.get(found).name().path().equals(lock.name.path()))) {
        found = i;
      }
    }
    return found;
  }

  /** Whether it can be true, or be false, that a lock is that of a hold. */
  boolean mayCompare(Lock lock, Hold hold, Range equal) {
    return attempt.search.allows(
        lock.address, attempt.machine.exprs.equal(lock.address.value, hold.address()), equal);
  }
}
