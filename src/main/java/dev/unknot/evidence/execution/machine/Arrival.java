package dev.unknot.evidence.execution.machine;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.ir.Op;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether a path that has come to its event finds there what its {@link Course} asks. */
final class Arrival {
  private final Attempt attempt;
  private final Machine machine;

  Arrival(Attempt attempt) {
    this.attempt = attempt;
    machine = attempt.machine;
  }

  boolean arrive(Call call) {
    Course course = attempt.course();
    Primitive row = call.primitive();
    if (call.kind() == Call.Kind.ACCESS || row == null) {
      return course.held() == null
          ? attempt.goals.finish(accessed(call), null)
          : choose(machine.holds.marked(), hold -> attempt.goals.finish(null, hold));
    }
    int position = positionOfSubject(call, row);
    LockCalls.Lock lock =
        call.argument(position) < 0 || call.is(Role.JOIN)
            ? null
            : attempt.locks.lock(call, position);
    if (lock != null && !attempt.values.dereference(lock.address())) {
      return false;
    }
    if (course.held() == null) {
      return (lock == null || course.aim() != Course.Aim.RELEASE_UNHELD || isUnheld(lock))
          && attempt.goals.finish(lock == null ? null : lock.address(), null);
    }
    LockCalls.Lock mutex =
        call.is(Role.WAIT) && call.argument(row.mutex()) >= 0
            ? attempt.locks.lock(call, row.mutex())
            : null;
    Stream.ofNullable(mutex).forEach(dropped -> attempt.search.relyOn(dropped.address()));
    List<Hold> kept =
        machine.holds.marked().stream()
            .filter(hold -> mutex == null || hold.address() != mutex.address().value)
            .toList();
    return choose(
        kept,
        hold ->
            (course.aim() == Course.Aim.REACH || (lock != null && isRelock(lock, hold)))
                && attempt.goals.finish(lock == null ? null : lock.address(), hold));
  }

  private boolean choose(List<Hold> holds, Predicate<Hold> way) {
    return attempt.search.choose(
        holds.stream().<BooleanSupplier>map(hold -> () -> way.test(hold)).toList());
  }

  private @Nullable Datum accessed(Call access) {
    Op op = machine.body().op(machine.next);
    boolean source =
        op == Op.COPY
            && attempt
                .code
                .terms()
                .of(access.caller(), machine.body().operand(machine.next, 1))
                .erased()
                .equals(attempt.course().subject());
    return op == Op.CALL ? null : attempt.values.operand(source ? 1 : 0);
  }

  /** A wait has a condition and a mutex, and std::lock has several locks. */
  private int positionOfSubject(Call call, Primitive row) {
    Terms terms = attempt.code.terms();
    if (call.is(Role.WAIT)) {
      Term condition = terms.argument(call, row.object());
      return condition != null && condition.erased().equals(attempt.course().subject())
          ? row.object()
          : row.mutex();
    }
    return !call.is(Role.LOCK_ALL)
        ? row.object()
        : IntStream.range(row.object(), call.arguments())
            .filter(i -> terms.lockable(call, i).erased().equals(attempt.course().subject()))
            .findFirst()
            .orElse(row.object());
  }

  private boolean isUnheld(LockCalls.Lock lock) {
    attempt.search.relyOn(lock.address());
    List<LockId> ids = lock.name().ids();
    return !machine.holds.blurred()
        && attempt.locks.guess(lock) < 0
        && machine.holds.held().stream()
            .noneMatch(
                hold ->
                    (ids.isEmpty()
                            || hold.name().ids().isEmpty()
                            || LockId.mayAlias(ids, hold.name().ids())
                            || hold.address() == lock.address().value)
                        && attempt.locks.mayCompare(lock, hold, Range.ONE));
  }

  /** Different pointers are different locks, unless their names or the callers make them one. */
  private boolean isRelock(LockCalls.Lock lock, Hold hold) {
    Datum address = lock.address();
    attempt.search.relyOn(address);
    Expr same = machine.exprs.equal(address.value, hold.address());
    machine.note(Happening.Kind.NEED, same, -1);
    return (attempt.course().aim() == Course.Aim.RELOCK
            || address.value.root() == hold.address().root()
            || !attempt.locks.mayCompare(lock, hold, Range.ZERO))
        && attempt.search.assume(address, same, Range.ONE);
  }
}
