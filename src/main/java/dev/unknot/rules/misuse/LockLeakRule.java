package dev.unknot.rules.misuse;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.lock.Ownership;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.PathFlow;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.smt.Route;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds exits that keep a lock which the function otherwise releases, and which no caller releases.
 */
public final class LockLeakRule implements Check {
  private static final int MAX_CONTEXTS = 6;

  private static final Pattern SWITCH = Pattern.compile("(?i)disable|pause|suspend|freeze|quiesce");

  private final Engine engine;
  private final Locking locking;
  private final Summaries summaries;
  private final Faults faults = new Faults();

  public LockLeakRule(Engine engine) {
    this.engine = engine;
    locking = engine.locking();
    summaries = locking.summaries();
  }

  @Override
  public List<Finding> run() {
    for (Global function : summaries.functions()) {
      PathFlow<HeldSet> flow = summaries.flow(function);
      List<Exit<HeldSet>> exits = flow.exits();
      for (Exit<HeldSet> exit : exits) {
        for (HeldLock held : exit.property().held()) {
          if (held.origin().stream().noneMatch(faults::isSettled)
              && isLeak(function, exit, held, exits)
              && !engine.budgets().timeIsUp()) {
            confirm(exit, flow.stateAt(exit), held);
          }
        }
      }
    }
    return faults.findings();
  }

  private boolean isLeak(
      Global function, Exit<HeldSet> exit, HeldLock held, List<Exit<HeldSet>> exits) {
    List<ThreadInstance> threads = engine.threads().startingIn(function);
    boolean isMain =
        threads.stream()
            .anyMatch(thread -> thread.is(Root.Kind.MAIN) || thread.is(Root.Kind.SHUTDOWN));
    boolean isSpawned = threads.stream().anyMatch(thread -> thread.root() == null);
    if (((isMain || isSpawned) && exit.ending() == Ending.THROW)
        || (isMain && exit.ending() == Ending.RETURN)
        || summaries.endsWithContainer(held)
        || (!held.path().isDefinite() && summaries.isReleasedInPlace(held) && sweeps(held))) {
      return false; // The process ends, or a loop releases what a loop took.
    }
    if (isSpawned && engine.memory().calls().callers(function).isEmpty()) {
      return !held.isSemaphore() || summaries.isReleasedInPlace(held);
    }
    if (!summaries.isReleasedInPlace(held)
        || summaries.isReleasedByCallers(held, exit.ending())
        || recordsOwnership(exit)) {
      return false;
    }
    boolean hasUnseenCallers = !threads.isEmpty();
    return !(hasUnseenCallers
        && exit.ending() == Ending.RETURN
        && returnsLockedOnSuccess(exit, held, exits));
  }

  /**
   * Whether the function notes in an object, as in {@code it->locked = true}, that it keeps the
   * lock.
   */
  private boolean recordsOwnership(Exit<HeldSet> exit) {
    return exit.facts().list().stream()
        .anyMatch(
            fact -> fact.term().isOutput() && Ownership.isFlag(engine.memory().layouts(), fact));
  }

  /** Whether an index that changes from round to round selects the lock. */
  private static boolean sweeps(HeldLock held) {
    return held.path().base().is(Term.Kind.INDEX);
  }

  /**
   * Whether the result says "success" exactly when the lock is kept, which makes that a contract.
   */
  private static boolean returnsLockedOnSuccess(
      Exit<HeldSet> exit, HeldLock held, List<Exit<HeldSet>> exits) {
    Term returned = exit.returned();
    Range kept = exit.facts().range(Term.RESULT);
    Range others =
        exits.stream()
            .filter(
                other -> other.ending() == Ending.RETURN && !other.property().holds(held.path()))
            .map(other -> other.facts().range(Term.RESULT))
            .reduce(Range.between(1, 0), Range::union);
    if (returned == null || !kept.intersect(others).isEmpty()) {
      return false;
    }
    Body body = exit.at().body();
    boolean truthy = body.isPointer(body.operand(exit.at().value(), 0)) || returned.bits() == 1;
    return truthy
        ? !kept.contains(0)
        : kept.equals(Range.ZERO)
            ? !others.equals(Range.ONE)
            : kept.min() > 0
                && others.max() <= 0
                && (kept.equals(Range.ONE) || !others.contains(0));
  }

  /**
   * Whether every way from an acquisition to an instruction prints that an assertion has failed.
   */
  private boolean followsFailedAssertion(int instruction, HeldLock held) {
    Global function = held.call().caller();
    Body body = function.body();
    BitSet reached = new BitSet();
    IntPredicate prints =
        value ->
            IntStream.range(0, body.op(value) == Op.CALL ? body.operandCount(value) : 0)
                .map(i -> Shapes.root(body, body.operand(value, i)))
                .anyMatch(
                    operand ->
                        body.op(operand) == Op.SYMBOL
                            && function
                                .resolve(body.immediate(operand))
                                .symbol()
                                .is(Symbol.Trait.ASSERTION_TEXT));
    Map<Integer, Route.Toggle> toggles = locking.isHeld(held).toggles();
    Deque<Integer> work = new ArrayDeque<>(List.of(held.call().site().value() + 1));
    boolean asserts = false;
    for (Integer value = work.poll(); value != null; value = work.poll()) {
      int block = body.blockOf(value);
      asserts |= prints.test(value);
      if (!reached.get(value) && !prints.test(value) && toggles.get(value) != Route.Toggle.OFF) {
        reached.set(value);
        if (value < body.terminator(block)) {
          work.add(value + 1);
        } else {
          Arrays.stream(body.successors(block)).forEach(next -> work.add(body.start(next)));
        }
      }
    }
    return asserts && !reached.get(instruction);
  }

  /** Whether the lock's object is passed to a recursive call that can release what it is given. */
  private boolean entersRecursion(HeldLock held, Site exit) {
    CallGraph calls = engine.memory().calls();
    ControlFlow flow = engine.memory().shapes().flow(exit.function());
    return calls.from(exit.function()).stream()
        .filter(
            call -> calls.isRecursive(call) && flow.mayPrecede(call.site().value(), exit.value()))
        .filter(
            call ->
                summaries.exits(call.callee()).stream()
                    .anyMatch(way -> !way.property().released().isEmpty()))
        .anyMatch(
            call ->
                summaries.before(call).stream().anyMatch(state -> passesLocked(call, state, held)));
  }

  private boolean passesLocked(Call call, State<HeldSet> state, HeldLock held) {
    return state.property().holds(held.path())
        && IntStream.range(0, call.arguments())
            .mapToObj(i -> engine.terms().argument(call, i))
            .anyMatch(
                argument ->
                    argument != null
                        && state.resolve(argument).erased().equals(held.path().root()));
  }

  private void confirm(Exit<HeldSet> exit, State<HeldSet> state, HeldLock held) {
    for (Occurrence occurrence : locking.contexts().of(held, state).first(MAX_CONTEXTS)) {
      Route route = Routes.of(occurrence, locking);
      List<Route.Waypoint> waypoints = new ArrayList<>(route.waypoints());
      Route.Waypoint last = waypoints.remove(waypoints.size() - 1);
      waypoints.add(
          new Route.Waypoint(
              exit.at(),
              null,
              last.facts(),
              exit.ending() == Ending.RETURN ? last.switches() : List.of()));
      Feasibility.Answer answer =
          engine
              .feasibility()
              .check(new Scenario(List.of(new Route(waypoints, route.unique())), List.of()));
      if (!answer.isImpossible()) {
        report(occurrence, exit, state, held, Certainty.of(answer));
        return;
      }
    }
  }

  private void report(
      Occurrence occurrence,
      Exit<HeldSet> exit,
      State<HeldSet> state,
      HeldLock held,
      Certainty solved) {
    Narrator narrator = engine.narrator();
    Step holds = narrator.hold(occurrence, occurrence.holding());
    // Compilers give a function one return; the jump to it is at the statement that the user wrote.
    Site at = exit.at();
    boolean jumped =
        exit.ending() == Ending.RETURN
            && state.via() >= 0
            && at.body().op(state.via()) == Op.JUMP
            && at.body().location(state.via()).line() > 0;
    Step leaves =
        narrator.beside(
            Step.Action.LEAVES,
            holds.subject(),
            occurrence,
            0,
            jumped ? new Site(at.function(), state.via()) : at,
            state.facts());
    String how =
        switch (exit.ending()) {
          case RETURN -> leaves.frame().function() + " returns";
          case THROW -> "an exception leaves " + leaves.frame().function();
          case EXIT_THREAD -> "the thread ends";
        };
    Certainty certainty =
        occurrence.leaps().weakest() == Call.Resolution.SIGNATURE
            ? solved.and(Certainty.of(occurrence))
            : solved;
    if (exit.ending() == Ending.THROW && engine.paths().throwsFromAfar(at)) {
      certainty = certainty.and(Certainty.FAR_EXCEPTION);
    }
    if (held.origin().stream()
        .anyMatch(call -> call.entersBody() && SWITCH.matcher(call.callee().name()).find())) {
      certainty =
          certainty.and(
              Certainty.low(
                  "the lock is taken to switch something off, and may be meant to stay held"));
    }
    if (entersRecursion(held, jumped ? new Site(at.function(), state.via()) : at)) {
      engine.leaks().add(held.call());
      certainty =
          certainty.and(Certainty.low("a recursive call is given the lock, and may release it"));
    }
    if (!certainty.isLow()) {
      engine.leaks().add(held.call());
    }
    if (followsFailedAssertion(at.value(), held)) {
      certainty =
          certainty.and(
              Certainty.low("the function returns only after one of its assertions has failed"));
    }
    faults.add(
        Narrator.finding(
            Rule.LOCK_LEAK,
            certainty,
            "`" + holds.subject() + "` is still held when " + how,
            holds,
            List.of(narrator.story(occurrence, holds, leaves)),
            exit.ending() == Ending.THROW
                ? "hold it with a guard, such as std::lock_guard"
                : "release it on this path too"),
        held.call(),
        holds.frame());
  }
}
