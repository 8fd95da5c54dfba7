package dev.unknot.rules.misuse;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockEvent;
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
import dev.unknot.evidence.witness.Story;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Check;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.term.Facts;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds releases that no acquisition of the thread accounts for. */
public final class UnlockUnheldRule implements Check {

  private final Paths paths;
  private final Memory memory;
  private final Threads threads;
  private final Locking locking;
  private final Executor executor;
  private final Narrator narrator;
  private final Faults faults = new Faults();
  private final Map<Frame, Integer> executed = new HashMap<>();
  private final Map<LockEvent, Integer> entered = new HashMap<>();
  private final Set<List<Call>> tried = new HashSet<>();

  public UnlockUnheldRule(
      Paths paths, Threads threads, Locking locking, Executor executor, Narrator narrator) {
    this.paths = paths;
    memory = paths.terms().memory();
    this.threads = threads;
    this.locking = locking;
    this.executor = executor;
    this.narrator = narrator;
  }

  @Override
  public void run() {
    for (Global entry : threads.entries()) {
      memory.budgets().requireTime();
      for (ThreadInstance thread : locking.contexts().threadsStartingIn(entry)) {
        for (EventSite source : locking.events().sourcesInEntry(entry)) {
          if (source.kind() == LockEvent.Kind.RELEASE && isWorthTrying(thread, source)) {
            locking
                .contexts()
                .of(source, thread)
                .first(Budget.MISUSE_CONTEXTS)
                .forEach(this::check);
          }
        }
      }
    }
  }

  @Override
  public List<Finding> findings() {
    return faults.findings();
  }

  /** A library has thousands of entry points that lead to one callee's release; a few will do. */
  private boolean isWorthTrying(ThreadInstance thread, EventSite source) {
    LockEvent inner = source.inner();
    Root root = thread.root();
    if (inner == null || root == null || root.kind() == Root.Kind.MAIN) {
      return true;
    }
    return locking.events().isFirm(source)
        && (memory.budgets().allows(Budget.MISUSE_CONTEXTS, entered.merge(inner, 1, Integer::sum))
            || takes(source));
  }

  private boolean takes(EventSite release) {
    return locking.events().sourcesInEntry(release.call().caller()).stream()
        .anyMatch(
            other ->
                other.kind() == LockEvent.Kind.ACQUIRE
                    && other.subject().equals(release.subject()));
  }

  private void check(Occurrence release) {
    Frame place = narrator.event(Step.Action.UNLOCKS, release, null).frame();
    if (faults.isSettled(place)
        || release.holds().stream().anyMatch(lock -> mayBeHeldAs(lock, release.subject()))) {
      return;
    }
    Trace owner =
        release.trace().frames().stream()
            .filter(this::takesItElsewhere)
            .reduce((outer, inner) -> inner)
            .orElse(null);
    // Callers that we cannot see may hold the lock, unless the code itself shows that they do not.
    Root root = release.thread().root();
    boolean unseenCallers = root != null && root.kind() != Root.Kind.MAIN;
    if ((owner == null ? unseenCallers : unseenCallers && !tried.add(owner.calls()))
        || !memory
            .budgets()
            .allows(Budget.RELEASE_EXECUTIONS, executed.merge(place, 1, Integer::sum))) {
      return;
    }
    Execution execution =
        executor.unheld(release, owner == null ? release.trace().depth() : owner.depth());
    Run run = execution.run(0);
    // What the program's own callers of a function hold, its unseen callers are meant to.
    boolean expectsIt =
        unseenCallers
            && run != null
            && run.freed() == null
            && !memory.calls().callers(release.thread().entry()).isEmpty();
    if (!execution.isRefuted() && !expectsIt) {
      report(release, owner, execution);
    }
  }

  private void report(Occurrence release, @Nullable Trace owner, Execution execution) {
    Run run = execution.run(0);
    Step unlocks = narrator.event(Step.Action.UNLOCKS, release, run);
    Run.Freed freed = run == null ? null : run.freed();
    Story story =
        freed == null
            ? narrator.alone(release, run, unlocks)
            : narrator.alone(
                release,
                run,
                narrator.beside(
                    freed.missed() ? Step.Action.MISSES : Step.Action.UNLOCKS,
                    unlocks.subject(),
                    release,
                    freed.depth(),
                    freed.site(),
                    List.of()),
                unlocks);
    // An exception that skips the retaking of a lock leaves its guard with nothing to release.
    boolean far =
        run != null && run.exceptions().stream().anyMatch(site -> paths.throwsFromAfar(site, 1));
    Verdict verdict =
        execution
            .verdict()
            .and(
                owner != null
                        && owner.calls().stream()
                            .allMatch(call -> call.resolution() == Call.Resolution.DIRECT)
                    ? Verdict.holds()
                    : Premises.of(release))
            .and(
                Verdict.assumingIf(
                    release.primitive().is(Role.WAIT)
                        && owner != null
                        && freed == null
                        && !(run != null && run.holdsAnother()),
                    Assumption.WAITS_UNLOCKED))
            .and(
                Verdict.assumingIf(
                    owner == null
                        && freed == null
                        && (run == null || run.guessesCallee())
                        && locking
                            .summaries()
                            .mayHide(release.thread().entry(), release.subject().ids()),
                    Assumption.LOST_HOLD))
            .and(Verdict.assumingIf(far, Assumption.FAR_EXCEPTION));
    faults.addUnder(
        Finding.of(
                Rule.UNLOCK_UNHELD,
                verdict,
                "`" + unlocks.subject() + "` is released when it is not held",
                unlocks,
                List.of(story),
                "release it only on the paths that hold it")
            .withIdentity(identity(release, owner, unlocks)),
        execution.doubt() != null || run == null
            ? execution.doubt()
            : freed == null ? run.missed() : freed.site(),
        unlocks.frame());
  }

  private boolean mayBeHeldAs(Occurrence.Lock held, Occurrence.Lock released) {
    return held.ids().isEmpty()
        || released.ids().isEmpty()
        || LockId.mayAlias(held.ids(), released.ids());
  }

  /**
   * Whether a frame's function acquires the lock for the same arguments, so that it expects it
   * free.
   */
  private boolean takesItElsewhere(Trace frame) {
    Facts guard = frame.state().facts().ofParameters();
    ControlFlow flow = memory.shapes().flow(frame.function());
    return memory.calls().from(frame.function()).stream()
        .flatMap(call -> locking.summaries().before(call).stream())
        .anyMatch(
            state ->
                state.property().held().stream()
                    .anyMatch(
                        held ->
                            held.path().equals(frame.subject())
                                && flow.mayPrecede(
                                    held.call().site().value(), frame.call().site().value())
                                && locking.summaries().before(held.call()).stream()
                                    .anyMatch(taking -> taking.facts().and(guard) != null)));
  }

  /** Names the fault by the code alone, so that a baseline does not depend on which path ran. */
  private String identity(Occurrence release, @Nullable Trace owner, Step unlocks) {
    Map.Entry<Integer, Toggles.Toggle> last =
        owner == null
            ? null
            : locking.toggles().of(owner.function(), owner.subject()).entrySet().stream()
                .filter(
                    toggle ->
                        toggle.getKey() < owner.call().site().value()
                            && memory
                                .shapes()
                                .flow(owner.function())
                                .mayPrecede(toggle.getKey(), owner.call().site().value()))
                .reduce((earlier, later) -> later)
                .orElse(null);
    return Narrator.identity(
        List.of(
            owner == null || last == null || last.getValue() == Toggles.Toggle.ON
                ? narrator.story(release, unlocks)
                : narrator.story(
                    release,
                    narrator.beside(
                        Step.Action.UNLOCKS,
                        unlocks.subject(),
                        release,
                        owner.depth(),
                        new Site(owner.function(), last.getKey()),
                        List.of()),
                    unlocks)));
  }
}
