package dev.unknot.evidence.execution.machine;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.HeldSets;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.code.Naming;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.code.Ways;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Round;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Steers a thread's path along its {@link Course}, and tells what matters on the way. */
final class Goals {
  final Meeting meeting;
  private final Attempt attempt;
  private final Machine machine;

  Goals(Attempt attempt, Meeting meeting) {
    this.attempt = attempt;
    this.meeting = meeting;
    machine = attempt.machine;
  }

  private Course course() {
    return attempt.course();
  }

  /** The instruction that an activation heads for, or -1 if any way out will do. */
  private int target(Activation activation) {
    Course course = course();
    int level = activation.level;
    if (level == Activation.OFF_CHAIN
        || machine.phase != Machine.Phase.SEEKING
        || course.aim() == Course.Aim.CHANGE_LOCKS) {
      return -1;
    }
    HeldLock held = course.held();
    boolean taken =
        machine.holds.hasMarked()
            || (course.aim() == Course.Aim.PART_FROM_RESULT && machine.holds.lent() != null);
    if (level == course.core() && held != null && !taken) {
      return held.call().site().value();
    }
    Exit<HeldSet> exit = course.exit();
    if (level != course.last() || exit == null) {
      return course.calls().get(level).site().value();
    }
    // No edge leads from the end of a thread to its cleanup handlers.
    return exit.ending() == Ending.EXIT_THREAD ? -1 : exit.at().value();
  }

  /** How far each block of the running function is from where the path should go. */
  int[] distances() {
    return distances(machine.activation);
  }

  private int[] distances(Activation activation) {
    int target = target(activation);
    return target < 0 ? activation.routine.ways().out() : activation.routine.ways().to(target);
  }

  boolean liesIn(int loop) {
    int target = target(machine.activation);
    return target >= 0
        && machine.activation.routine.flow.inLoop(loop, machine.body().blockOf(target));
  }

  /**
   * Whether a loop is run round by round. If not, one round stands for any, until a path depends on
   * what it forgot.
   */
  boolean needsExactRounds(int loop) {
    Routine routine = machine.activation.routine;
    Site header = routine.site(routine.body.start(loop));
    HeldLock held = course().held();
    return mayRunRounds()
        && (attempt.focus.opened().contains(header)
            || (isWatching()
                && attempt.focus.watched().stream()
                    .anyMatch(attempt.code.writtenInLoop(routine, loop)::get))
            || attempt.code.memory().calls().from(routine.function).stream()
                .anyMatch(
                    call ->
                        routine.flow.inLoop(loop, call.site().block())
                            && ((held != null && call.equals(held.call())) || concerns(call))));
  }

  boolean isWatching() {
    return machine.activation.anchor >= course().core();
  }

  /** On the way to the core, and in a ring until its lock is taken, the round must be left open. */
  boolean mayRunRounds() {
    Course course = course();
    int level = machine.activation.anchor;
    return course.aim() == Course.Aim.RELEASE_UNHELD
        ? level >= course.own()
        : machine.phase == Machine.Phase.LEFT
            || (level >= course.core()
                && (course.aim() != Course.Aim.REACH
                    || machine.holds.hasMarked()
                    || (attempt.threads() == 1 && !meeting.hasRelations())));
  }

  boolean isInCalleeOfCore() {
    return machine.activation.anchor > course().core()
        || (machine.activation.anchor == course().core()
            && machine.activation.level == Activation.OFF_CHAIN);
  }

  /** Whether what happens to a lock here can bear on the goal. Other locks are not followed. */
  boolean concerns(Naming.Name lock) {
    Course course = course();
    return followsLocks()
        && (course.locks().isEmpty()
            || HeldSets.isVague(lock.ids())
            || HeldSets.isVague(course.locks())
            || LockId.mayAlias(lock.ids(), course.locks())
            || LockId.shareClass(lock.ids(), course.locks()));
  }

  private boolean followsLocks() {
    Course course = course();
    int level = machine.activation.anchor;
    return (course.exit() != null || course.aim() == Course.Aim.RELEASE_UNHELD)
        ? level >= course.own()
        : level >= course.core() && (course.held() != null || course.leaves());
  }

  /** Whether a call may take or release such a lock for good. */
  boolean concerns(Call call) {
    return followsLocks()
        && machine.activation.naming.changedBy(call).stream().anyMatch(this::concerns);
  }

  /** Whether a lock that is being taken is the one that the witness is about. */
  boolean marks(Naming.Name lock) {
    HeldLock held = course().held();
    if (held == null
        || machine.phase != Machine.Phase.SEEKING
        || machine.activation.anchor != course().core()
        || !machine.activation.anchorSite(machine.next).equals(held.call().site())) {
      return false;
    }
    Term path = course().heldPaths().get(0);
    return (held.inner() == null && !held.call().is(Role.LOCK_ALL))
        || path.equals(lock.path())
        || (!path.isDefinite() && concerns(lock))
        || attempt.code.locking().heldSets().isPlausiblySame(path, lock.path());
  }

  /** Whether a call has to be run, for what it does to the marked lock or to the thread. */
  boolean needsInside(Call call) {
    HeldLock held = course().held();
    Exit<HeldSet> exit = course().exit();
    return (held != null
            && machine.activation.anchor == course().core()
            && held.origin().contains(call)
            && machine.activation.anchorSite(machine.next).equals(held.call().site()))
        || (exit != null && exit.ending() != Ending.RETURN && attempt.code.mayEndThread(call))
        || (call.resolution() == Call.Resolution.DIRECT
            && attempt.departure.mayBeUndoneBy(List.of(call)));
  }

  /**
   * Whether a call's summary has it release what the fault needs held, or take what it needs free.
   */
  boolean mayBeAvertedBy(Call call) {
    boolean needsFree = course().aim() == Course.Aim.RELEASE_UNHELD;
    return (needsFree || machine.holds.hasMarked())
        && attempt.code.exits(call).stream()
            .anyMatch(
                exit ->
                    exit.ending() == Ending.RETURN
                        && !(needsFree ? exit.property().held() : exit.property().released())
                            .isEmpty());
  }

  /** Whether a call that is being skipped may do to the lock what its summary does not show. */
  boolean mayHide(List<Call> targets) {
    Code code = attempt.code;
    if (course().aim() == Course.Aim.RELEASE_UNHELD) {
      return isWatching()
          && targets.stream()
              .anyMatch(
                  call -> code.locking().summaries().mayHide(call.callee(), course().locks()));
    } else if (course().aim() == Course.Aim.REACH
        || machine.body().operandCount(machine.next) < 2) {
      return false;
    }
    Expr object = attempt.values.operand(1).value.root();
    // What one virtual call has locked, another that was not resolved may well unlock.
    return machine.holds.marked().stream()
        .anyMatch(
            hold ->
                targets.isEmpty()
                    ? hold.address().root() == object
                        && hold
                            .calls()
                            .subList(course().core() - course().own(), hold.calls().size())
                            .stream()
                            .anyMatch(call -> call.resolution() != Call.Resolution.DIRECT)
                    : targets.stream()
                        .anyMatch(
                            call ->
                                code.memory().calls().isRecursive(call)
                                    && code.mayRelease(call, hold.name().ids())));
  }

  /** Only an exception that some statement throws can leak a lock. */
  boolean mayImagineExceptions() {
    return !course().leaves()
        || (course().held() != null
            && machine.phase == Machine.Phase.SEEKING
            && !machine.holds.hasMarked());
  }

  /** Whether an exception out of the next call can take the path nearer to its goal. */
  boolean gainsByUnwinding() {
    int call = machine.next;
    for (Activation at = machine.activation; ; ) {
      int pad = Control.pad(at, call);
      Activation.Entry entry = at.entry;
      if (at.level != Activation.OFF_CHAIN || entry == null) {
        boolean leaks =
            at.level == course().last()
                && course().exit() != null
                && (call == target(at) || machine.phase == Machine.Phase.THROWN);
        return leaks
            || (pad >= 0
                && distances(at)[pad] != Ways.NEVER
                && (target(at) >= 0 || at.routine.catches(pad)));
      } else if (pad >= 0 && at.routine.catches(pad)) {
        return true;
      }
      call = entry.call().site().value();
      at = entry.caller();
    }
  }

  void noteUnwinding() {
    if (course().exit() != null
        && machine.activation.level == course().last()
        && machine.holds.hasMarked()
        && machine.next == target(machine.activation)) {
      machine.phase = Machine.Phase.THROWN;
    }
  }

  /** Whether the next instruction is the call of the chain, and the path is ready to make it. */
  boolean isAtChain() {
    Course course = course();
    int level = machine.activation.level;
    return level != Activation.OFF_CHAIN
        && machine.phase == Machine.Phase.SEEKING
        && course.calls().get(level).site().value() == machine.next
        && !(level == course.last() && course.leaves())
        && (level != course.core() || course.held() == null || machine.holds.hasMarked());
  }

  /**
   * Goes on along the chain, or else makes the call as any other and comes back in a later round.
   */
  boolean goOn(BooleanSupplier ordinary) {
    int level = machine.activation.level;
    Call call = course().calls().get(level);
    BooleanSupplier onward =
        () -> level == course().last() ? attempt.arrival.arrive(call) : attempt.calls.descend(call);
    return attempt.search.choose(
        machine.activation.routine.flow.repeats(machine.next)
                && machine.round != null
                && (machine.round.kind() != Round.Kind.ANY
                    || needsExactRounds(machine.round.header()))
            ? List.of(onward, ordinary)
            : List.of(onward));
  }

  /** Ends the thread's path, and starts the next if it fits with those before it. */
  boolean finish(@Nullable Datum subject, @Nullable Hold hold) {
    if (subject != null) {
      machine.note(Happening.Kind.ARRIVAL, subject.value, -1);
    }
    return meeting.add(subject, hold)
        && (machine.thread() == attempt.threads()
            ? attempt.search.succeed()
            : attempt.calls.start());
  }
}
