package dev.unknot.evidence.execution.machine;

import dev.unknot.evidence.execution.code.CallSite;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Holds;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Source;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Writes;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Expr;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Forgets what code that is not run may have written: a skipped call, a loop's rounds, or another
 * thread.
 */
record Effects(Code code, Machine machine, Values values) {
  private Writes writes() {
    return code.memory().writes();
  }

  void forget(List<Datum> sources, Function<Cell, Source.@Nullable Origin> effect) {
    machine.memory =
        new Write.Forget(
            effect,
            machine.event(machine.exprs.constant(0), sources),
            machine.activation.anchor,
            machine.source(Source.Origin.STATE),
            machine.memory);
  }

  /**
   * After a call that is not run. If it {@code writesArguments}, it may change what those point at.
   */
  void call(CallSite call, boolean writesArguments) {
    Body body = machine.body();
    List<Expr> given = new ArrayList<>();
    List<Datum> chosen = new ArrayList<>(0);
    for (int i = 1; writesArguments && i < body.operandCount(machine.next); i++) {
      int argument = body.operand(machine.next, i);
      if (body.isPointer(argument) && !values.get(argument).value.isConstant()) {
        given.add(values.get(argument).value);
        if (body.op(Shapes.root(body, argument)) == Op.PHI || body.op(argument) == Op.SELECT) {
          chosen.add(values.get(argument));
        }
      }
    }
    if (given.isEmpty() && call.changed.isEmpty() && !call.synchronises) {
      return;
    }
    Holds holds = machine.holds;
    forget(
        chosen,
        cell ->
            writes(call, given, cell)
                ? (call.hasBody ? Source.Origin.GAP : Source.Origin.INPUT)
                : call.synchronises && mayBeHandedOver(call, cell) && !leadsToHeld(cell, holds)
                    ? Source.Origin.OTHER_THREAD
                    : null);
  }

  private boolean writes(CallSite call, List<Expr> given, Cell cell) {
    Expr root = cell.root();
    boolean passed = false;
    for (int i = 0; i < given.size(); i++) {
      Expr argument = given.get(i);
      if (argument == cell.address() && (argument.offset() != 0 || !call.hasBody)) {
        return true;
      }
      passed |=
          argument.root() == root
              && (argument.base() != cell.address().base()
                  || argument.offset() <= cell.address().offset());
    }
    if (passed && (!cell.access().isField() || (!call.hasBody && cell.stackObject() != null))) {
      return true;
    }
    boolean untracked = cell.access().isUntracked() && call.hasBody && cell.stackObject() != null;
    return (untracked || cell.access().isIn(call.changed))
        && (!isPrivate(cell) || given.stream().anyMatch(argument -> argument.root() == root));
  }

  /** A stack object whose address is never stored is changed only by those who are given it. */
  private boolean isPrivate(Cell cell) {
    Site object = cell.stackObject();
    return object != null && !code.memory().escapes().everEscapes(object);
  }

  /**
   * Any lock lets in a change to a flag that is global. Other memory is taken to change only while
   * the thread waits.
   */
  private boolean mayBeHandedOver(CallSite call, Cell cell) {
    boolean flag =
        cell.bits() < Long.SIZE && cell.global() != null && cell.access().any(writes()::isRacing);
    return (call.handsOff || flag) && isContended(cell, call.site.function());
  }

  /** No thread swaps a pointer by which another has come to a lock that it holds. */
  private boolean leadsToHeld(Cell cell, Holds holds) {
    for (Hold hold : holds.held()) {
      for (Cell link = machine.heap.cellOf(hold.address().root());
          link != null;
          link = machine.heap.cellOf(link.root())) {
        if (link.address() == cell.address()) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isContended(Cell cell, Global function) {
    return cell.access()
            .any(
                code.memory().epochs().runsOnOtherThreads(function)
                    ? writes()::isLate
                    : writes()::isWrittenByOtherThreads)
        && !isPrivate(cell)
        && !isInGuard(cell)
        && cell.threadVariable() == null;
  }

  private boolean isInGuard(Cell cell) {
    Site object = cell.stackObject();
    return object != null && code.routine(object.function()).isGuard(object.value());
  }

  /** At the start of a round that stands for any round of its loop. */
  void loop(int header, Source.Origin origin, boolean aboveCore) {
    Routine routine = machine.activation.routine;
    BitSet written = code.writtenInLoop(routine, header);
    Holds holds = machine.holds;
    forget(
        List.of(),
        cell -> {
          Site object = cell.stackObject();
          boolean own = object != null && object.function().equals(routine.function);
          boolean given = own && object != null && routine.usesInLoop(header, object.value());
          if ((given && !cell.access().isField())
              || (object == null && cell.access().isUntracked())
              || (cell.access().isIn(written) && (given || !own || !isPrivate(cell)))) {
            return origin;
          }
          // Above the core nothing is tested twice, so other threads may as well have had their
          // way.
          return (cell.global() != null
                      || (aboveCore && cell.access().any(writes()::isWrittenByOtherThreads)))
                  && isContended(cell, routine.function)
                  && !leadsToHeld(cell, holds)
              ? Source.Origin.OTHER_THREAD
              : null;
        });
  }

  /** As a thread starts, whose parent goes on in the calls that lead to the spawn. */
  void spawn(List<Call> chain) {
    List<BitSet> later = chain.stream().map(call -> code.writtenAfter(call.site())).toList();
    forget(
        List.of(),
        cell ->
            cell.threadVariable() == null
                    && cell.access()
                        .any(
                            region ->
                                writes().isLate(region)
                                    && (writes().isWrittenByOtherThreads(region)
                                        || later.stream().anyMatch(written -> written.get(region))))
                ? Source.Origin.STATE
                : null);
  }
}
