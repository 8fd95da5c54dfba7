package dev.unknot.rules.misuse;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.Summaries;
import dev.unknot.concurrency.summary.Toggles;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Premises;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.Execution;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.evidence.execution.Run;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Check;
import dev.unknot.rules.Faults;
import dev.unknot.rules.Leaks;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.PathFlow;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.flow.State;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds exits that keep a lock which the function otherwise releases, and which no caller releases.
 */
public final class LockLeakRule implements Check {

  private final Paths paths;
  private final Memory memory;
  private final Threads threads;
  private final Locking locking;
  private final Executor executor;
  private final Narrator narrator;
  private final Summaries summaries;
  private final HandOvers handOvers;
  private final Set<Call> doubtful = new HashSet<>();
  private final Faults faults = new Faults();
  private final Map<Call, Frame> leaks = new HashMap<>();

  public LockLeakRule(
      Paths paths, Threads threads, Locking locking, Executor executor, Narrator narrator) {
    this.paths = paths;
    memory = paths.terms().memory();
    this.threads = threads;
    this.locking = locking;
    this.executor = executor;
    this.narrator = narrator;
    summaries = locking.summaries();
    handOvers = new HandOvers(executor, threads, locking);
  }

  @Override
  public void run() {
    for (Global function : summaries.functions()) {
      memory.budgets().requireTime();
      PathFlow<HeldSet> flow = summaries.flow(function);

      Set<Object> tried = new HashSet<>();
      for (Exit<HeldSet> exit : flow.exits()) {
        for (HeldLock held : exit.property().held()) {
          if (held.origin().stream().noneMatch(faults::isSettled)
              && isLeak(function, exit, held)
              && tried.add(List.of(held.call(), held.path(), exit.at(), exit.ending()))) {
            confirm(exit, flow.stateAt(exit), held);
            if (exit.ending() == Ending.THROW) {
              confirmNearThrows(exit, held, tried);
            }
          }
        }
      }
    }
  }

  @Override
  public List<Finding> findings() {
    return faults.findings();
  }

  public Leaks leaks() {
    return new Leaks(Map.copyOf(leaks), Set.copyOf(doubtful), memory.shapes(), locking);
  }

  private boolean isLeak(Global function, Exit<HeldSet> exit, HeldLock held) {
    List<ThreadInstance> starting = threads.startingIn(function);
    boolean isMain =
        starting.stream()
            .anyMatch(thread -> thread.is(Root.Kind.MAIN) || thread.is(Root.Kind.SHUTDOWN));
    boolean isSpawned = starting.stream().anyMatch(thread -> thread.root() == null);
    if (((isMain || isSpawned) && exit.ending() == Ending.THROW)
        || (isMain && exit.ending() == Ending.RETURN)
        || summaries.endsWithContainer(held)) {
      return false; // The process ends, or a container of guards does.
    }
    if (isSpawned && !summaries.isReleasedByCallers(held, exit.ending())) {
      return !held.isSemaphore() || summaries.isReleasedInPlace(held);
    }
    if (!summaries.isReleasedInPlace(held) || summaries.isReleasedByCallers(held, exit.ending())) {
      return false;
    }
    boolean hasUnseenCallers = !starting.isEmpty();
    return !(hasUnseenCallers && handOvers.isContract(exit, held));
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
    Map<Integer, Toggles.Toggle> toggles = locking.toggles().of(function, held.path());
    Deque<Integer> work = new ArrayDeque<>(List.of(held.call().site().value() + 1));
    boolean asserts = false;
    for (Integer value = work.poll(); value != null; value = work.poll()) {
      int block = body.blockOf(value);
      asserts |= prints.test(value);
      if (!reached.get(value) && !prints.test(value) && toggles.get(value) != Toggles.Toggle.OFF) {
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

  /** Whether a call has a handler, which its exception passes only by being of another type. */
  private boolean isCaught(Site call) {
    Body body = call.body();
    return call.value() < body.terminator(call.block())
        && body.op(call.value() + 1) == Op.INVOKE
        && executor.code().routine(call.function()).catches(body.successors(call.block())[1]);
  }

  /**
   * Calls that unwind through one cleanup share an exit, which need not be that of the nearest
   * throw.
   */
  private void confirmNearThrows(Exit<HeldSet> exit, HeldLock held, Set<Object> tried) {
    for (Call call : memory.calls().from(held.call().caller())) {
      Site at = call.site();
      for (State<HeldSet> state :
          executor.code().mayThrow(call) && !paths.throwsFromAfar(at) && !isCaught(at)
              ? summaries.before(call)
              : List.<State<HeldSet>>of()) {
        if (!faults.isSettled(held.call())
            && state.property().held().contains(held)
            && tried.add(List.of(held.call(), held.path(), at, Ending.THROW))) {
          confirm(new Exit<>(Ending.THROW, exit.property(), exit.facts(), null, at), state, held);
        }
      }
    }
  }

  private void confirm(Exit<HeldSet> exit, State<HeldSet> state, HeldLock held) {
    ContextSearch contexts = locking.contexts().of(held, state);
    for (Occurrence occurrence :
        exit.ending() == Ending.THROW
            ? survivingThrow(contexts)
            : contexts.first(Budget.MISUSE_CONTEXTS)) {
      Execution execution = executor.leak(occurrence, exit);
      if (!execution.isRefuted()) {
        report(occurrence, exit, held, execution);
      }
      if (!execution.isRefuted() || execution.refutation() == Execution.Refutation.ANY_CALLERS) {
        return;
      }
    }
  }

  /**
   * The contexts in which the process can outlive an exception. Those of a library's clients come
   * last if they start in a function that the library calls itself, which may not be meant for
   * them.
   */
  private List<Occurrence> survivingThrow(ContextSearch contexts) {
    List<Occurrence> found = contexts.first(Budget.CALLING_CONTEXTS);
    boolean all = contexts.completeness() != Completeness.PARTIAL;
    return memory
        .budgets()
        .limit(
            Budget.MISUSE_CONTEXTS,
            found.stream()
                .filter(one -> !all || mayBeCaught(one))
                .sorted(
                    Comparator.comparing((Occurrence one) -> !mayBeCaught(one))
                        .thenComparing(one -> one.imprecision().weakest())
                        .thenComparing(
                            one ->
                                one.thread().is(Root.Kind.EXPORTED)
                                    && !memory.calls().callers(one.thread().entry()).isEmpty())));
  }

  private boolean mayBeCaught(Occurrence one) {
    return (one.thread().root() != null && !one.thread().is(Root.Kind.MAIN))
        || one.trace().frames().stream()
            .anyMatch(frame -> frame.depth() > 0 && isCaught(frame.call().site()));
  }

  private void report(
      Occurrence occurrence, Exit<HeldSet> exit, HeldLock held, Execution execution) {
    Run run = execution.run(0);
    Verdict solved = execution.verdict();
    Step holds = narrator.hold(occurrence, occurrence.holding(), run);
    Site at = exit.at();
    // Once a callee has kept the lock, it does not matter by which statement the function returns.
    Site left =
        run == null || (run.omission() != null && exit.ending() == Ending.RETURN)
            ? at
            : requireNonNull(run.exit());
    Step leaves = narrator.leaving(holds.subject(), occurrence, left, run);
    String how =
        switch (exit.ending()) {
          case RETURN -> leaves.frame().function() + " returns";
          case THROW -> "an exception leaves " + leaves.frame().function();
          case EXIT_THREAD -> "the thread ends";
        };
    Verdict verdict =
        occurrence.imprecision().weakest() == Call.Resolution.SIGNATURE
            ? solved.and(Premises.of(occurrence))
            : solved;
    if (exit.ending() == Ending.THROW
        && (paths.throwsFromAfar(at) || (run != null && run.guessesException() && isCaught(at)))) {
      verdict = verdict.and(Verdict.assuming(Assumption.FAR_EXCEPTION));
    }

    if (handOvers.isEndedByAnotherEntry(occurrence)
        || handOvers.isKeptOnSuccess(exit, held, occurrence)
        || (!solved.isLow()
            && exit.ending() == Ending.RETURN
            && occurrence.trace().depth() > 0
            && executor.isHandedOver(occurrence, exit))) {
      verdict = verdict.and(Verdict.assuming(Assumption.MEANT_TO_RELEASE));
    }

    if (!verdict.isLow()) {
      leaks.put(held.call(), holds.frame());
    } else if (!verdict.assumes(Assumption.MEANT_TO_RELEASE)) {
      doubtful.add(held.call());
    }
    if (followsFailedAssertion(at.value(), held)) {
      verdict = verdict.and(Verdict.assuming(Assumption.FAILED_ASSERTION));
    }
    faults.addUnder(
        Finding.of(
            Rule.LOCK_LEAK,
            verdict,
            "`" + holds.subject() + "` is still held when " + how,
            holds,
            List.of(narrator.alone(occurrence, run, holds, leaves)),
            exit.ending() == Ending.THROW
                ? "hold it with a guard, such as std::lock_guard"
                : "release it on this path too"),
        execution.sharedCause(),
        held.call(),
        holds.frame());
  }
}
