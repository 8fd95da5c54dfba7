package dev.unknot.evidence.execution.machine;

import static java.util.Objects.requireNonNull;

import dev.unknot.evidence.execution.code.Access;
import dev.unknot.evidence.execution.code.CallSite;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Source;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Symbol;
import dev.unknot.model.Behaviour;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.smt.Exprs;
import dev.unknot.symbolic.term.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Runs the calls of functions without a body, as the models describe them. */
record LibraryCalls(Attempt attempt) {
  /** The name of what a function without effects gives, in one state of all that it reads. */
  record Result(Global function, Object version) {}

  /** The low bits of a text's number tell the case of its letters. */
  private static final int CASE_BITS = 10;

  private static final int RANK_BITS = 30;

  boolean call(Call call, CallSite site) {
    Machine machine = attempt.machine;
    Behaviour behaviour = call.behaviour();
    if (call.is(Role.THROW) || call.is(Role.EXIT_THREAD)) {
      machine.note(Happening.Kind.THROW, machine.exprs.constant(0), -1);
      attempt.exceptions.thrownBy(call);
      return attempt.control.unwind(call.is(Role.THROW) ? Ending.THROW : Ending.EXIT_THREAD);
    }
    if (behaviour.effects() == Behaviour.Effects.NONE && !attempt.code.mayChangeLocks(call)) {
      return pure(call, behaviour);
    }
    boolean writes =
        behaviour.effects() == Behaviour.Effects.ARGUMENTS
            && (call.primitive() == null || writesArguments(call.primitive()));
    attempt.effects.call(site, writes);
    if (call.is(Role.ALLOCATE) && requireNonNull(call.primitive()).object() == Primitive.RESULT) {
      Expr object =
          machine.exprs.object(
              machine.source(Source.Origin.INPUT), machine.scope.owner(), !call.neverGivesNull());
      if (behaviour.zeroed()) {
        attempt.values.write(
            Write.Kind.FILL,
            new Cell(object, Cell.REST, 0, Access.UNKNOWN, Range.ALL),
            machine.exprs.constant(0),
            Datum.fixed(object));
      }
      return attempt.values.define(object, List.of());
    }
    return (call.primitive() != null && !call.is(Role.IGNORE) && !call.is(Role.CALLBACK))
        ? attempt.locks.call(call)
        : attempt.calls.returnOrThrow(site, () -> gives(results(call)));
  }

  private static boolean writesArguments(Primitive row) {
    return switch (row.role()) {
      case IGNORE, CALLBACK, JOIN, SPAWN, QUEUE_OPEN, QUEUE_RECEIVE, ONCE_BEGIN, ONCE_END -> true;
      case ALLOCATE -> row.object() != Primitive.RESULT;
      default -> false;
    };
  }

  /** All that a call can give. */
  Range results(Call call) {
    Behaviour behaviour = call.behaviour();
    Range listed =
        behaviour.values().stream()
            .map(Range::of)
            .reduce(Range::union)
            .orElse(Range.between(behaviour.least(), Long.MAX_VALUE));
    Range fitting = Range.ofWidth(call.site().body().bits(call.site().value()));
    return listed.meets(fitting) ? listed.intersect(fitting) : fitting;
  }

  /** Ends the call with any of some results, if there is one. */
  boolean gives(Range results) {
    Machine machine = attempt.machine;
    if (results.isEmpty()) {
      return false;
    }
    return attempt.values.define(
        results.isSingle()
            ? machine.exprs.constant(results.min())
            : machine.exprs.lookup(
                machine.source(Source.Origin.INPUT),
                machine.exprs.constant(results.min()),
                0,
                results),
        List.of());
  }

  private boolean pure(Call call, Behaviour behaviour) {
    Machine machine = attempt.machine;
    List<Datum> sources = new ArrayList<>();
    if (behaviour.compares() == Behaviour.Comparison.NOTHING || call.arguments() < 2) {
      // What takes no arguments and changes nothing tells which thread it is.
      Object version = call.arguments() == 0 ? machine.activation.thread : "";
      return attempt.values.define(
          machine.exprs.lookup(
              new Result(call.callee(), version), arguments(call, 0, sources), 0, results(call)),
          sources);
    }
    Datum first = attempt.values.argument(call, 0);
    Datum second = attempt.values.argument(call, 1);
    Routine routine = machine.activation.routine;
    Expr byKey = attempt.values.compareKeys(Op.SUB, first.value, second.value);
    byKey =
        byKey != null
            ? byKey
            : attempt.values.compareKeys(
                Op.SUB,
                first.value,
                routine.at(call.argument(0)),
                second.value,
                routine.at(call.argument(1)));
    Expr rest = arguments(call, 2, sources);
    sources.addAll(List.of(first, second));
    return attempt.values.define(
        byKey != null
            ? byKey
            : machine.exprs.subtract(
                inCase(behaviour, rank(call, first, rest, sources)),
                inCase(behaviour, rank(call, second, rest, sources))),
        sources);
  }

  /** A number for a text, so that what equals one constant cannot equal another. */
  private Expr rank(Call call, Datum text, Expr rest, List<Datum> sources) {
    Exprs exprs = attempt.machine.exprs;
    String constant =
        text.value.name() instanceof Global global && global.symbol().is(Symbol.Trait.CONSTANT)
            ? global.symbol().text()
            : null;
    if (constant == null) {
      return exprs.lookup(
          Behaviour.Comparison.class,
          exprs.pair(content(text, sources), rest),
          0,
          Range.between(0, (1L << RANK_BITS) - 1));
    }
    Expr length =
        call.arguments() > 2
            ? attempt.values.argument(call, 2).value
            : exprs.constant(constant.length());
    String compared =
        constant.substring(
            0,
            length.isConstant()
                ? (int) Math.max(0, Math.min(length.number(), constant.length()))
                : constant.length());
    long letters =
        Math.floorMod(compared.toLowerCase(Locale.ROOT).hashCode(), 1L << (RANK_BITS - CASE_BITS));
    return exprs.constant(
        letters << CASE_BITS | Math.floorMod(compared.hashCode(), 1L << CASE_BITS));
  }

  private Expr inCase(Behaviour behaviour, Expr rank) {
    Exprs exprs = attempt.machine.exprs;
    return behaviour.compares() == Behaviour.Comparison.IN_ANY_CASE
        ? exprs.apply(Op.LSHR, Integer.SIZE, rank, exprs.constant(CASE_BITS))
        : rank;
  }

  /**
   * What a call of a function without effects gives, whenever it is made so. It is null for other
   * functions.
   */
  @Nullable Datum sameAsEqualCalls(Call call) {
    Machine machine = attempt.machine;
    int bits = machine.body().bits(machine.next);
    Access reads =
        call.entersBody() && bits > 0 ? attempt.code.callees().reads(call.callee()) : null;
    if (reads == null) {
      return null;
    }
    List<Datum> sources = new ArrayList<>();
    Datum version =
        machine.read(machine.heap.everyCellOf(reads), Datum.fixed(machine.exprs.constant(0)));
    sources.add(version);
    return machine.event(
        machine.exprs.lookup(
            call.callee(),
            machine.exprs.pair(version.value, arguments(call, 0, sources)),
            bits,
            machine.activation.routine.call(machine.next).results),
        sources);
  }

  /** A call's arguments from a position on, with what they point at, as one value. */
  private Expr arguments(Call call, int from, List<Datum> sources) {
    Exprs exprs = attempt.machine.exprs;
    Expr all = exprs.constant(0);
    for (int i = from; i < call.arguments(); i++) {
      Datum argument = attempt.values.argument(call, i);
      sources.add(argument);
      boolean bytes =
          call.site().body().isPointer(call.argument(i))
              && !(call.entersBody()
                  && attempt.machine.activation.routine.at(call.argument(i)).isField());
      all = exprs.pair(all, bytes ? content(argument, sources) : argument.value);
    }
    return all;
  }

  /**
   * A value that stands for all the bytes at a pointer, and is another once one of them may have
   * changed.
   */
  private Expr content(Datum pointer, List<Datum> sources) {
    Machine machine = attempt.machine;
    Datum read =
        machine.read(new Cell(pointer.value, Cell.REST, 0, Access.UNKNOWN, Range.ALL), pointer);
    sources.add(read);
    return machine.exprs.pair(pointer.value, read.value);
  }
}
