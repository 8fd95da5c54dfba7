package dev.unknot.evidence.execution.machine;

import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.ir.Op;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Follows a path out of the functions of its chain, until a lock has leaked or been handed over.
 */
final class Departure {
  private final Attempt attempt;
  private final Machine machine;

  Departure(Attempt attempt) {
    this.attempt = attempt;
    machine = attempt.machine;
  }

  /** Leaves the running function, if that can serve the goal. */
  boolean leave(Ending ending, BooleanSupplier toCaller) {
    Activation activation = machine.activation;
    Course course = attempt.course();
    if (activation.level == Activation.OFF_CHAIN) {
      return toCaller.getAsBoolean();
    }
    if (course.aim() == Course.Aim.CHANGE_LOCKS) {
      return ending == Ending.RETURN
          && !(machine.holds.held().isEmpty() && machine.holds.given().isEmpty())
          && attempt.goals.finish(null, null);
    }
    if (course.aim() == Course.Aim.PART_FROM_RESULT) {
      return ending == Ending.RETURN && partsFromResult();
    }
    Exit<HeldSet> exit = course.exit();
    if (exit == null || !machine.holds.hasMarked()) {
      return false;
    }
    if (machine.phase != Machine.Phase.LEFT) {
      if (activation.level != course.last()
          || ending != exit.ending()
          || (machine.phase != Machine.Phase.THROWN && machine.next != exit.at().value())) {
        return false;
      }
      // Compilers give a function one return; the jump to it is at the statement that the user
      // wrote.
      boolean jumped =
          ending == Ending.RETURN
              && machine.via >= 0
              && machine.body().op(machine.via) == Op.JUMP
              && machine.body().location(machine.via).line() > 0;
      machine.exit = jumped ? activation.routine.site(machine.via) : exit.at();
      machine.phase = Machine.Phase.LEFT;
    }
    return mayCallersRelease(activation.level) ? toCaller.getAsBoolean() : leaks();
  }

  private boolean partsFromResult() {
    Datum result = attempt.values.operand(0);
    Hold lent = machine.holds.lent();
    attempt.search.relyOn(result);
    boolean parts =
        machine.holds.marked().stream()
                .anyMatch(hold -> hold.address().root() != result.value.root())
            || (lent != null && lent.address().root() == result.value.root());
    return parts && attempt.goals.finish(null, null);
  }

  private boolean mayCallersRelease(int level) {
    return attempt.course().calls().subList(attempt.course().own(), level).stream()
        .map(Call::site)
        .anyMatch(
            site ->
                mayBeUndoneBy(
                    attempt.code.memory().calls().from(site.function()).stream()
                        .filter(
                            call ->
                                attempt
                                    .code
                                    .routine(site.function())
                                    .flow
                                    .mayPrecede(site.value(), call.site().value()))
                        .toList()));
  }

  /** Whether a call may release a lock that has leaked out of the core. */
  boolean mayBeUndoneBy(List<Call> calls) {
    return machine.phase == Machine.Phase.LEFT
        && calls.stream()
            .anyMatch(
                call ->
                    machine.holds.marked().stream()
                        .anyMatch(hold -> attempt.code.mayRelease(call, hold.name().ids())));
  }

  /** After a caller has released what the core left held. */
  boolean takesOver(Hold hold) {
    return attempt.course().aim() == Course.Aim.HAND_OVER && attempt.goals.finish(null, hold);
  }

  private boolean leaks() {
    return attempt.course().aim() == Course.Aim.LEAK
        && attempt.goals.finish(null, machine.holds.marked().get(0));
  }

  /** A thread that blocks on itself goes no further, and so never releases what it has leaked. */
  boolean blocksOn(Hold hold, Call call) {
    return machine.phase == Machine.Phase.LEFT
        && hold.marked()
        && attempt.code.terms().blocks(call)
        && leaks();
  }

  /** Nor does one that has gone round the loop in which it leaked, as often as loops are run. */
  boolean goesRoundForEver(int loop) {
    int level = machine.activation.level;
    return machine.phase == Machine.Phase.LEFT
        && level != Activation.OFF_CHAIN
        && machine.activation.routine.flow.inLoop(
            loop, attempt.course().calls().get(level).site().block())
        && leaks();
  }
}
