package dev.unknot.evidence.execution.machine;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Round;
import dev.unknot.evidence.execution.state.Scope;
import dev.unknot.evidence.execution.state.Source;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Op;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries a path over an edge, and so through the rounds of loops. A first round is exact. A second
 * stands for all that are like it, with each counter moved on by any number of steps. A loop that
 * keeps or gives up locks is not cut short so, since each round has its own lock.
 */
record Loops(Attempt attempt) {
  private record Name(int header, int count, Round.Kind kind) {}

  /** Enters a block, and tells whether the path goes on. */
  boolean cross(int from, int to) {
    Machine machine = attempt.machine;
    Body body = machine.body();
    ControlFlow flow = machine.activation.routine.flow;
    List<Datum> incoming = new ArrayList<>(0);
    int edge = Arrays.binarySearch(body.predecessors(to), from);
    for (int phi = body.start(to); body.op(phi) == Op.PHI; phi++) {
      incoming.add(attempt.values.get(body.operand(phi, Math.max(edge, 0))));
    }
    for (Round round = machine.round;
        round != null && !flow.inLoop(round.header(), to);
        round = round.outer()) {
      machine.scope = round.outside();
      machine.round = round.outer();
    }
    machine.next = body.start(to);
    Round last = machine.round;
    if (!flow.isHeader(to)) {
      assign(incoming, (phi, value) -> value);
    } else if (last == null || last.header() != to) {
      enter(to, incoming);
    } else if (!mayRepeat(last, incoming)) {
      return attempt.departure.goesRoundForEver(to);
    }
    machine.next = body.start(to) + incoming.size();
    return body.predecessors(to).length < 2 || attempt.search.meet();
  }

  private void assign(List<Datum> incoming, BiFunction<Integer, Expr, Expr> change) {
    Machine machine = attempt.machine;
    for (int i = 0; i < incoming.size(); i++) {
      int phi = machine.next + i;
      machine.set(phi, change.apply(phi, incoming.get(i).value), List.of(incoming.get(i)));
    }
  }

  private void begin(
      int header, int count, Round.Kind kind, Scope outside, @Nullable Round outer, boolean own) {
    Machine machine = attempt.machine;
    Name name = new Name(header, count, kind);
    machine.scope = own ? outside.child(name, machine.thread()) : outside.child(name);
    machine.round =
        new Round(
            header, count, kind, outside, outer, machine.holds, machine.memory, machine.history);
  }

  private void enter(int header, List<Datum> incoming) {
    Machine machine = attempt.machine;
    boolean exact = attempt.goals.needsExactRounds(header);
    // All threads that pass a loop on their way see the same last round.
    begin(
        header,
        0,
        exact ? Round.Kind.PLAIN : Round.Kind.ANY,
        machine.scope,
        machine.round,
        exact || attempt.goals.liesIn(header));
    if (exact) {
      assign(incoming, (phi, value) -> value);
      return;
    }
    if (attempt.course().aim() == Course.Aim.RELEASE_UNHELD
        && attempt.goals.mayHide(callsIn(header).toList())) {
      machine.note(Happening.Kind.HIDDEN, machine.exprs.constant(0), -1);
    }
    Source.Origin origin = attempt.goals.mayRunRounds() ? Source.Origin.GAP : Source.Origin.STATE;
    attempt.effects.loop(header, origin, !attempt.goals.isWatching());
    assign(
        incoming,
        (phi, value) -> {
          long step = Terms.step(machine.activation.routine.site(phi));
          return step != 0
              ? later(value, step)
              : isConstantIn(phi)
                  ? value
                  : machine.exprs.lookup(
                      machine.source(origin),
                      machine.exprs.constant(phi),
                      0,
                      machine.activation.routine.values(phi));
        });
  }

  /** Whether every further round gives a phi the value that it has. */
  private boolean isConstantIn(int phi) {
    Body body = attempt.machine.body();
    int header = body.blockOf(phi);
    return IntStream.range(0, body.operandCount(phi))
        .allMatch(i -> body.predecessors(header)[i] < header || body.operand(phi, i) == phi);
  }

  /** A counter after any number of further steps. All counters of a loop take the same number. */
  private Expr later(Expr value, long step) {
    Machine machine = attempt.machine;
    return machine.exprs.add(
        value,
        machine.exprs.scale(
            machine.exprs.symbol(machine.scope, Range.between(0, Integer.MAX_VALUE)), step));
  }

  private boolean mayRepeat(Round last, List<Datum> incoming) {
    Machine machine = attempt.machine;
    if (last.kind() == Round.Kind.ANY && !attempt.goals.needsExactRounds(last.header())) {
      return false;
    }
    boolean sweeps =
        last.kind() == Round.Kind.SWEEP
            || !machine.holds.equals(last.holds())
            || isOneSided(last.header());
    int count = last.count() + 1;
    int rounds = Budget.LOOP_ROUNDS.size();
    int counted = Budget.COUNTED_ROUNDS.size();
    if (count >= rounds
        && (count >= counted + rounds
            || !(sweeps ? count >= counted || isForced(last) : movesOn(last, incoming)))) {
      return false;
    }
    begin(
        last.header(),
        count,
        sweeps ? Round.Kind.SWEEP : Round.Kind.PLAIN,
        last.outside(),
        last.outer(),
        true);
    if (count != (sweeps ? counted : 1)) {
      assign(incoming, (phi, value) -> value);
      return true;
    }
    if (sweeps) {
      skipSweep(last);
    }
    widenMemory(last);
    assign(
        incoming,
        (phi, value) ->
            machine.activation.routine.isComputed(phi)
                ? widen(attempt.values.get(phi).value, value, attempt.values.unknown(phi))
                : value);
    return true;
  }

  private Expr widen(Expr before, Expr now, Expr unknown) {
    Expr step = attempt.machine.exprs.subtract(now, before);
    return step.isConstant() ? later(now, step.number()) : unknown;
  }

  private Stream<Call> callsIn(int header) {
    Routine routine = attempt.machine.activation.routine;
    return attempt.code.memory().calls().from(routine.function).stream()
        .filter(call -> routine.flow.inLoop(header, call.site().block()));
  }

  /** Whether a loop only takes the locks that matter, or only releases them. */
  private boolean isOneSided(int header) {
    return callsIn(header)
            .filter(attempt.goals::concerns)
            .flatMap(
                call ->
                    call.primitive() != null
                        ? Stream.of(call.is(Role.UNLOCK) || call.is(Role.SEMAPHORE_POST))
                        : attempt.code.exits(call).stream()
                            .filter(exit -> !exit.property().isEmpty())
                            .map(exit -> exit.property().held().isEmpty()))
            .distinct()
            .count()
        == 1;
  }

  /**
   * Whether the last round had no way to be the last, as in a loop over a fixed number of elements.
   */
  private boolean isForced(Round last) {
    Activation activation = attempt.machine.activation;
    return since(last)
        .filter(
            test ->
                test.kind() == Happening.Kind.BRANCH
                    && test.activation() == activation
                    && test.value().isConstant())
        .map(test -> test.site().block())
        .anyMatch(
            block ->
                Arrays.stream(activation.routine.body.successors(block))
                    .anyMatch(
                        next -> activation.routine.flow.finishes(last.header(), block, next)));
  }

  /**
   * Whether the last round took a variable from one constant to another, as a state machine does.
   */
  private boolean movesOn(Round last, List<Datum> incoming) {
    Machine machine = attempt.machine;
    for (int i = 0; i < incoming.size(); i++) {
      Datum before = attempt.values.get(machine.next + i);
      if (before.value.isConstant()) {
        attempt.search.relyOn(incoming.get(i));
        if (incoming.get(i).value.isConstant() && incoming.get(i).value != before.value) {
          return true;
        }
      }
    }
    return stores(last).stream()
        .anyMatch(
            store ->
                store.event().value.isConstant()
                    && store.cell().stackObject() == null
                    && before(store, last).isConstant()
                    && before(store, last) != now(store)
                    && now(store).isConstant());
  }

  /** The rounds that are skipped take further locks, or release those that a loop took. */
  private void skipSweep(Round last) {
    Machine machine = attempt.machine;
    List<Happening.Kind> kinds = since(last).map(Happening::kind).toList();
    boolean releases =
        kinds.contains(Happening.Kind.RELEASE) && !kinds.contains(Happening.Kind.TAKE);
    machine.holds = machine.holds.blur(hold -> releases && hold.inLoop());
  }

  @SuppressWarnings("ReferenceEquality") // A history shares its start with those before it.
  private Stream<Happening> since(Round last) {
    return Stream.iterate(
        attempt.machine.history, at -> at != null && at != last.history(), Happening::before);
  }

  private void widenMemory(Round last) {
    Machine machine = attempt.machine;
    Set<Expr> seen = new HashSet<>();
    for (Write.Store store : stores(last)) {
      if (store.moves() && seen.add(store.cell().address())) {
        attempt.effects.forget(
            List.of(),
            cell ->
                cell.root() == store.root()
                        && cell.address() != store.cell().address()
                        && cell.access().mayOverlap(store.cell().access())
                    ? Source.Origin.STATE
                    : null);
      } else if (store.computed()
          && seen.add(store.cell().address())
          && before(store, last) != now(store)) {
        Expr unknown =
            machine.exprs.lookup(
                machine.scope, store.cell().address(), store.cell().bits(), store.cell().values());
        attempt.values.write(
            Write.Kind.VALUE,
            store.cell(),
            widen(before(store, last), now(store), unknown),
            store.event());
      }
    }
  }

  private List<Write.Store> stores(Round last) {
    List<Write.Store> stores = new ArrayList<>();
    for (Write at = attempt.machine.memory; at != null && at != last.memory(); at = at.before()) {
      if (at instanceof Write.Store store && store.kind() == Write.Kind.VALUE) {
        stores.add(store);
      }
    }
    return stores;
  }

  private Expr before(Write.Store store, Round last) {
    return attempt.machine.heap.read(
            store.cell(), last.memory(), attempt.machine.start, new ArrayList<>())
        .value;
  }

  private Expr now(Write.Store store) {
    return attempt.machine.heap.read(
            store.cell(), attempt.machine.memory, attempt.machine.start, new ArrayList<>())
        .value;
  }
}
