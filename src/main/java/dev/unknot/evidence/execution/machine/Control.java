package dev.unknot.evidence.execution.machine;

import static java.util.Objects.requireNonNull;

import dev.unknot.evidence.execution.code.Ways;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Range;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Runs branches, nearest to the goal first, and the ways out of a function. */
record Control(Attempt attempt) {
  boolean branch() {
    Machine machine = attempt.machine;
    Body body = machine.body();
    int block = body.blockOf(machine.next);
    int[] successors = body.successors(block);
    int[] distances = attempt.goals.distances();
    Op op = body.op(machine.next);
    if (op == Op.INVOKE || successors.length == 1) {
      return distances[successors[0]] != Ways.NEVER && go(block, successors[0]);
    }
    List<Integer> nearest = new ArrayList<>(2);
    for (int to : successors) {
      if (distances[to] != Ways.NEVER
          && !nearest.contains(to)
          && !machine.activation.routine.handlers.isCleanupEdge(block, to)) {
        nearest.add(to);
      }
    }
    nearest.sort(Comparator.comparingInt(to -> distances[to]));
    List<BooleanSupplier> ways = new ArrayList<>(2);
    Datum tested = op == Op.JUMP ? null : attempt.values.operand(0);
    if (tested != null
        && op == Op.BRANCH
        && nearest.size() == 2
        && machine.activation.level == Activation.OFF_CHAIN
        && isFailure(tested.value, nearest.get(0) == successors[0])) {
      Collections.reverse(nearest);
    }
    for (int to : nearest) {
      Range range = tested == null ? Range.ALL : Ways.leadingTo(body, block, to);
      if (tested == null) {
        ways.add(() -> go(block, to));
      } else if (attempt.search.allows(tested, tested.value, range)) {
        ways.add(
            () -> {
              machine.note(Happening.Kind.BRANCH, tested.value, to);
              return attempt.search.assume(tested, tested.value, range) && go(block, to);
            });
      }
    }
    return attempt.search.choose(ways);
  }

  /**
   * The shortest way out of a callee is mostly that of a failed call, which its caller seldom has
   * use for.
   */
  private boolean isFailure(Expr tested, boolean holds) {
    Machine machine = attempt.machine;
    Site call = tested.is(Expr.Kind.WITHIN) ? machine.inputOf(tested.left()) : null;
    return call != null
        && machine.exprs.replace(
                tested, result -> machine.exprs.constant(Machine.failureOf(call).min()))
            == machine.exprs.constant(holds ? 1 : 0);
  }

  private boolean go(int from, int to) {
    Machine machine = attempt.machine;
    // On the way out of an exception, the call that threw says more than any later branch.
    machine.via =
        machine.via >= 0
                && machine.body().op(machine.via) == Op.CALL
                && machine.activation.routine.flow.isExceptional(machine.body().start(to))
            ? machine.via
            : machine.next;
    return attempt.loops.cross(from, to);
  }

  boolean select() {
    Datum tested = attempt.values.operand(0);
    List<BooleanSupplier> ways = new ArrayList<>(2);
    for (Range range : List.of(Range.ONE, Range.ZERO)) {
      Datum chosen = attempt.values.operand(range.contains(1) ? 1 : 2);
      if (attempt.search.allows(tested, tested.value, range)) {
        ways.add(
            () -> {
              attempt.machine.note(Happening.Kind.NEED, tested.value, -1);
              return attempt.search.assume(tested, tested.value, range)
                  && attempt.values.define(chosen.value, List.of(chosen))
                  && attempt.search.meet();
            });
      }
    }
    return attempt.search.choose(ways);
  }

  boolean returns() {
    Machine machine = attempt.machine;
    Datum result =
        machine.body().operandCount(machine.next) == 0 ? null : attempt.values.operand(0);
    return attempt.departure.leave(Ending.RETURN, () -> attempt.calls.receive(pop(), result));
  }

  boolean resume() {
    Machine machine = attempt.machine;
    int pad = machine.via < 0 ? -1 : pad(machine.activation, machine.via);
    return (pad < 0
            || !machine.activation.routine.catches(pad)
            || attempt.exceptions.mayPassHandlers())
        && unwindCaller(Ending.THROW);
  }

  /** The block that an exception out of a call leads to, or -1. */
  static int pad(Activation activation, int call) {
    Body body = activation.routine.body;
    return body.op(call) == Op.CALL && body.op(call + 1) == Op.INVOKE
        ? body.successors(body.blockOf(call))[1]
        : -1;
  }

  /** Goes on after the next instruction, a call, has thrown or ended the thread. */
  boolean unwind(Ending ending) {
    Machine machine = attempt.machine;
    int block = machine.site().block();
    int cleanup =
        ending == Ending.EXIT_THREAD
            ? machine.activation.routine.handlers.cleanupAt(machine.next)
            : -1;
    int handler = cleanup >= 0 ? cleanup : pad(machine.activation, machine.next);
    attempt.goals.noteUnwinding();
    machine.via = machine.next;
    if (handler >= 0) {
      return attempt.goals.distances()[handler] != Ways.NEVER
          && attempt.loops.cross(block, handler);
    }
    return (ending == Ending.EXIT_THREAD || !machine.body().neverUnwinds(machine.next))
        && unwindCaller(ending);
  }

  private boolean unwindCaller(Ending ending) {
    return attempt.departure.leave(
        ending,
        () -> {
          pop();
          return unwind(ending);
        });
  }

  private Call pop() {
    Machine machine = attempt.machine;
    Activation.Entry entry = requireNonNull(machine.activation.entry);
    machine.activation = entry.caller();
    machine.next = entry.call().site().value();
    machine.scope = entry.scope();
    machine.round = entry.round();
    machine.via = entry.via();
    return entry.call();
  }
}
