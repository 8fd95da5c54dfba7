package dev.unknot.evidence.execution.machine;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.code.CallSite;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.code.Tables;
import dev.unknot.evidence.execution.code.Ways;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Holds;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Source;
import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs calls. One that is off the chain is skipped, unless it is light, matters to the locks, or is
 * in focus.
 */
record Calls(Attempt attempt, Function<Global, Verdict> changesLocks) {
  /**
   * With more targets than this, a call through a pointer is opened only for what it does to locks.
   */
  private static final int FEW = 3;

  /** Starts the next thread's path. */
  boolean start() {
    Machine machine = attempt.machine;
    Course course = attempt.course();
    Global function = course.function(0);
    machine.scope =
        course.repeated().contains(0)
            ? machine.world.child(function, machine.thread())
            : machine.world.child(function);
    machine.scope.beginsThread = attempt.code.isMain(function);
    machine.activation =
        new Activation(
            attempt.code.routine(function), attempt.code.naming(function), null, 0, machine.scope);
    machine.next = function.body().start(0);
    machine.start = machine.source(Source.Origin.STATE);
    machine.round = null;
    machine.memory = null;
    machine.history = null;
    machine.exit = null;
    machine.via = -1;
    machine.holds = Holds.NONE;
    machine.phase = Machine.Phase.SEEKING;
    Facts given = attempt.code.paths().givenTo(function);
    for (int parameter = 0; parameter < function.body().parameters(); parameter++) {
      Range range = given.range(Term.opaque(function, parameter));
      machine.set(
          parameter,
          attempt.values.unknown(
              parameter,
              Source.Origin.STATE,
              range.includes(Range.ofWidth(function.body().bits(parameter)))
                  ? machine.activation.routine.values(parameter)
                  : range),
          List.of());
    }
    return attempt.search.meet();
  }

  /** Makes the call of the chain to the goal. */
  boolean descend(Call call) {
    Machine machine = attempt.machine;
    int level = machine.activation.level;
    if (call.resolution() != Call.Resolution.DIRECT
        && attempt.values.get(call.selector()).value.root().is(Expr.Kind.LOOKUP)) {
      machine.note(Happening.Kind.GUESS, machine.exprs.constant(0), -1);
    }
    if (!selects(List.of(call))) {
      return false;
    }
    if (call.kind() == Call.Kind.SPAWN) {
      List<Call> calls = attempt.course().calls().subList(0, level + 1);
      int parent =
          IntStream.range(0, level)
                  .filter(i -> calls.get(i).kind() == Call.Kind.SPAWN)
                  .max()
                  .orElse(-1)
              + 1;
      attempt.effects.spawn(calls.subList(parent, level + 1));
      machine.holds = Holds.NONE;
    } else if (call.kind() == Call.Kind.CALLBACK) {
      attempt.effects.call(machine.activation.routine.call(machine.next), true);
    }
    return enter(call, level + 1) && attempt.search.meet();
  }

  private boolean enter(Call call, int level) {
    Machine machine = attempt.machine;
    Activation caller = machine.activation;
    Global callee = call.callee();
    List<@Nullable Datum> arguments = new ArrayList<>();
    for (int i = 0; i < callee.body().parameters(); i++) {
      arguments.add(
          call.argument(i) < 0 || call.passesElement(i)
              ? null
              : attempt.values.get(call.argument(i)));
    }
    Activation.Entry entry =
        new Activation.Entry(caller, call, machine.scope, machine.round, machine.via);
    boolean spawns = call.kind() == Call.Kind.SPAWN;
    machine.scope =
        call.kind() == Call.Kind.CALLBACK || (spawns && attempt.course().repeated().contains(level))
            ? machine.scope.child(call, machine.thread())
            : machine.scope.child(call);
    machine.scope.beginsThread = spawns;
    machine.activation =
        new Activation(
            attempt.code.routine(callee),
            spawns ? attempt.code.naming(callee) : caller.naming.within(call),
            entry,
            level,
            spawns ? machine.scope : caller.thread);
    machine.next = callee.body().start(0);
    machine.round = null;
    machine.via = -1;
    for (int i = 0; i < arguments.size(); i++) {
      Datum argument = arguments.get(i);
      machine.set(
          i,
          argument == null ? attempt.values.unknown(i) : argument.value,
          argument == null ? List.of() : List.of(argument));
    }
    return true;
  }

  /** Goes on in the caller, which stands at the call that has returned. */
  boolean receive(Call call, @Nullable Datum result) {
    if (result == null || call.kind() != Call.Kind.PLAIN) {
      return attempt.values.define(attempt.values.unknown(attempt.machine.next), List.of());
    }
    // What a loop gives is known only up to its counters, and equal calls have to agree all the
    // same.
    Datum same =
        attempt.code.callees().isLight(call.callee())
            ? null
            : attempt.library.sameAsEqualCalls(call);
    return (same == null
            || attempt.search.assume(
                attempt.machine.event(same.value, List.of(same, result)),
                attempt.machine.exprs.equal(result.value, same.value),
                Range.ONE))
        && attempt.values.define(result.value, List.of(result));
  }

  boolean call() {
    Machine machine = attempt.machine;
    CallSite site = machine.activation.routine.call(machine.next);
    Datum selector = attempt.values.operand(0);
    List<Call> targets =
        site.targets.stream()
            .filter(
                call ->
                    call.resolution() == Call.Resolution.DIRECT
                        || attempt.search.allows(selector, selector.value, Range.of(call.callee())))
            .toList();
    List<BooleanSupplier> ways = new ArrayList<>(1);
    List<Call> skipped = new ArrayList<>(0);
    for (Call call : targets) {
      if (call.entersBody()
          ? opens(call, targets.size())
          : targets.size() == 1
              || (attempt.goals.concerns(call) && targets.size() <= CallGraph.MAX_NARROW)) {
        ways.add(
            () ->
                selects(List.of(call))
                    && (call.entersBody()
                        ? enter(call, Activation.OFF_CHAIN)
                        : attempt.library.call(call, site)));
      } else {
        skipped.add(call);
      }
    }
    if (!skipped.isEmpty() || targets.isEmpty()) {
      ways.add(() -> (skipped.size() == targets.size() || selects(skipped)) && skip(site, skipped));
    }
    site.callbacks.stream()
        .filter(call -> mattersToLocks(call) && hasRoom(call))
        .forEach(call -> ways.add(() -> enter(call, Activation.OFF_CHAIN)));
    return attempt.search.choose(ways);
  }

  private boolean opens(Call call, int targets) {
    Code code = attempt.code;
    if (!hasRoom(call)) {
      return false;
    }
    if (attempt.goals.needsInside(call)
        || (targets <= CallGraph.MAX_NARROW && mattersToLocks(call))) {
      return true;
    }
    BitSet changed = code.memory().writes().changedBy(call.callee());
    boolean inFocus =
        attempt.focus.opens(call, code.memory().calls())
            || (attempt.goals.isWatching()
                && attempt.focus.watched().stream().anyMatch(changed::get));
    return (targets <= FEW && inFocus) || (targets == 1 && code.callees().isLight(call.callee()));
  }

  /**
   * A call that is only feared to change the locks is run if that could undo the fault, and else
   * taken not to.
   */
  private boolean mattersToLocks(Call call) {
    if (!attempt.goals.concerns(call)) {
      return false;
    }
    Verdict changes = changesLocks.apply(call.callee());
    return (!changes.isRefuted() && (!changes.isLow() || attempt.goals.mayBeAvertedBy(call)))
        || throwsWithOtherLocks(call);
  }

  private boolean throwsWithOtherLocks(Call call) {
    return attempt.code.exits(call).stream()
            .anyMatch(exit -> exit.ending() == Ending.THROW && !exit.property().isEmpty())
        && attempt.goals.gainsByUnwinding();
  }

  /** One turn of a recursion is run, and so many calls off the chain. */
  private boolean hasRoom(Call call) {
    int depth = 0;
    int turns = 0;
    for (Activation at = attempt.machine.activation;
        at.level == Activation.OFF_CHAIN;
        at = requireNonNull(at.entry).caller()) {
      depth++;
      turns += at.routine.function.equals(call.callee()) ? 1 : 0;
    }
    return turns < 2 && attempt.code.memory().budgets().allows(Budget.OPENED_DEPTH, depth + 1L);
  }

  /**
   * Goes on only if the pointer that is called is one of these callees, out of a table that holds
   * it.
   */
  private boolean selects(List<Call> calls) {
    if (calls.get(0).resolution() == Call.Resolution.DIRECT) {
      return true;
    }
    Machine machine = attempt.machine;
    Datum selector = attempt.values.get(calls.get(0).selector());
    Range functions = Range.NONE;
    Range slots = Range.NONE;
    for (Call call : calls) {
      functions = functions.union(Range.of(call.callee()));
      List<Tables.Slot> holders = attempt.code.tables().slotsOf(call);
      slots =
          holders.stream()
              .map(
                  slot ->
                      machine.condition.range(
                          machine.exprs.plus(machine.exprs.global(slot.table()), slot.offset())))
              .reduce(holders.isEmpty() ? Range.ALL : slots, Range::union);
    }
    Cell slot = machine.heap.cellOf(selector.value);
    machine.note(Happening.Kind.NEED, selector.value, -1);
    return attempt.search.assume(selector, selector.value, functions)
        && (slot == null
            || !slot.address().base().is(Expr.Kind.LOOKUP)
            || attempt.search.assume(
                selector, slot.address().base(), slots.shift(-slot.address().offset())));
  }

  private boolean skip(CallSite site, List<Call> targets) {
    Machine machine = attempt.machine;
    // A recursion that may release the lock is not taken to keep it.
    if (attempt.departure.mayBeUndoneBy(targets)
        || (targets.size() == 1
            && attempt.course().held() != null
            && attempt.goals.mayBeAvertedBy(targets.get(0))
            && mattersToLocks(targets.get(0)))) {
      return false;
    }
    if (attempt.goals.mayHide(targets)) {
      machine.note(
          Happening.Kind.HIDDEN,
          attempt.values.unknown(machine.next, Source.Origin.GAP, site.results),
          -1);
    }
    Datum same = targets.size() == 1 ? attempt.library.sameAsEqualCalls(targets.get(0)) : null;
    if (same == null) {
      attempt.effects.call(site, true);
    } else {
      machine.skipped(same.value);
    }
    Source.Origin origin = site.hasBody ? Source.Origin.GAP : Source.Origin.INPUT;
    return returnOrThrow(
        site,
        () ->
            !site.neverReturns
                && (same != null
                    ? attempt.values.define(same.value, List.of(same))
                    : attempt.values.define(
                        attempt.values.unknown(machine.next, origin, site.results), List.of())));
  }

  /**
   * A call that is not run may also throw: where its code can, or where its caller expects it to.
   */
  boolean returnOrThrow(CallSite site, BooleanSupplier returns) {
    Machine machine = attempt.machine;
    int pad = Control.pad(machine.activation, machine.next);
    boolean expected =
        pad >= 0
            && attempt.goals.mayImagineExceptions()
            && attempt.goals.distances()[pad] != Ways.NEVER
            && machine.activation.routine.catches(pad);
    if (!(expected || site.mayThrow) || !attempt.goals.gainsByUnwinding()) {
      return returns.getAsBoolean();
    }
    return attempt.search.choose(
        List.of(
            returns,
            () -> {
              machine.note(
                  Happening.Kind.THROW,
                  site.mayThrow
                      ? attempt.values.unknown(machine.next, Source.Origin.GAP, site.results)
                      : machine.exprs.constant(0),
                  -1);
              attempt.exceptions.thrownBySkipped(site.mayThrow);
              return attempt.control.unwind(Ending.THROW);
            }));
  }
}
