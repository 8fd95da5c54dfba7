package dev.unknot.evidence.execution.code;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The program as the executor sees it. All its searches share this. */
public final class Code {
  private final Program program;

  private final Paths paths;
  private final Locking locking;
  private final Callees callees = new Callees(this);
  private final Results results = new Results(this);
  private final Map<Global, Routine> routines = new HashMap<>();
  private final Map<Global, Naming> namings = new HashMap<>();
  private final Map<Call, List<List<LockId>>> releases = new HashMap<>();
  private final Map<Object, BitSet> written = new HashMap<>();
  private @Nullable Habits habits;
  private @Nullable Tables tables;

  public Code(Program program, Paths paths, Locking locking) {
    this.program = program;

    this.paths = paths;
    this.locking = locking;
  }

  public Paths paths() {
    return paths;
  }

  public Terms terms() {
    return paths.terms();
  }

  public Memory memory() {
    return paths.terms().memory();
  }

  public Locking locking() {
    return locking;
  }

  public Callees callees() {
    return callees;
  }

  Results results() {
    return results;
  }

  public Routine routine(Global function) {
    return routines.computeIfAbsent(function, unused -> new Routine(this, function));
  }

  /** The names of locks for a path that starts in a function. */
  public Naming naming(Global start) {
    return namings.computeIfAbsent(start, unused -> new Naming(this, CallingContext.EMPTY));
  }

  /** Whether the program starts in a function, with none of its own code before. */
  public boolean isMain(Global function) {
    List<Root> roots = memory().calls().roots();
    return roots.stream()
            .anyMatch(root -> root.kind() == Root.Kind.MAIN && root.function().equals(function))
        && roots.stream().noneMatch(root -> root.kind() == Root.Kind.STARTUP);
  }

  public Tables tables() {
    if (tables == null) {
      tables = new Tables(program, memory());
    }
    return tables;
  }

  Range valuesOf(int region) {
    if (habits == null) {
      habits = new Habits(memory());
    }
    return habits.valuesOf(region);
  }

  /** The exits of a call's callee, by its summary. */
  public List<Exit<HeldSet>> exits(Call call) {
    return CallGraph.descends(call) ? locking.summaries().exits(call.callee()) : List.of();
  }

  /** Whether the thread may hold other locks after a call than before it. */
  public boolean mayChangeLocks(Call call) {
    return takes(call) || releases(call);
  }

  /** Whether it may hold more. */
  public boolean takes(Call call) {
    return call.is(Role.LOCK)
        || call.is(Role.LOCK_ALL)
        || call.is(Role.SEMAPHORE_WAIT)
        || exits(call).stream().anyMatch(exit -> !exit.property().held().isEmpty());
  }

  /** Whether it may hold fewer. */
  public boolean releases(Call call) {
    return call.is(Role.UNLOCK)
        || call.is(Role.SEMAPHORE_POST)
        || exits(call).stream().anyMatch(exit -> !exit.property().released().isEmpty());
  }

  /** The same, unless the call itself takes or releases a lock that is known to be none of some. */
  boolean mayChange(Call call, List<LockId> ids) {
    Term lock =
        call.is(Role.LOCK) || call.is(Role.UNLOCK)
            ? terms().argument(call, requireNonNull(call.primitive()).object())
            : null;
    List<LockId> own = lock == null ? List.of() : locking.locks().inAnyContext(lock.erased());
    return mayChangeLocks(call)
        && (own.isEmpty()
            || ids.isEmpty()
            || LockId.mayAlias(own, ids)
            || LockId.shareClass(own, ids));
  }

  public boolean mayThrow(Call call) {
    return call.is(Role.THROW) || (CallGraph.descends(call) && paths.mayThrow(call.callee()));
  }

  public boolean mayEndThread(Call call) {
    return call.is(Role.EXIT_THREAD)
        || exits(call).stream().anyMatch(exit -> exit.ending() == Ending.EXIT_THREAD);
  }

  /** Whether a call may release one of some locks, although its own function has not taken it. */
  public boolean mayRelease(Call call, List<LockId> ids) {
    return releases
        .computeIfAbsent(
            call,
            unused ->
                locking.events().releasedBy(call).stream()
                    .map(locking.locks()::inAnyContext)
                    .distinct()
                    .toList())
        .stream()
        .anyMatch(released -> LockId.mayAlias(released, ids) || LockId.shareClass(released, ids));
  }

  /** The regions that a loop may write. */
  public BitSet writtenInLoop(Routine routine, int header) {
    return written.computeIfAbsent(
        List.of(routine, header),
        unused ->
            routine.writtenBy(value -> routine.flow.inLoop(header, routine.body.blockOf(value))));
  }

  /**
   * The regions that a function may write after a call, other than to fill in what its next round
   * will pass.
   */
  public BitSet writtenAfter(Site call) {
    Routine routine = routine(call.function());
    return written.computeIfAbsent(
        call,
        unused ->
            routine.writtenBy(
                value ->
                    routine.flow.mayPrecede(call.value(), value)
                        && (value > call.value()
                            || (value < call.value() && !fillsNext(routine, value, call)))));
  }

  private boolean fillsNext(Routine routine, int writer, Site call) {
    Body body = routine.body;
    int loop = routine.flow.loopOf(call.block());
    return loop >= 0
        && IntStream.range(
                body.op(writer) == Op.CALL ? 1 : 0,
                body.op(writer) == Op.CALL ? body.operandCount(writer) : 1)
            .map(i -> body.operand(writer, i))
            .anyMatch(
                address ->
                    body.isPointer(address)
                        && terms()
                            .variesIn(
                                routine.function,
                                loop,
                                terms().of(routine.function, address).erased()));
  }
}
