package dev.unknot.evidence.execution;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.machine.Course;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Expr;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The path that one thread ran, as far as a witness tells it. Depths count the calls above the
 * event.
 *
 * @param decisions the branches of the chain's own functions, in order
 * @param failures the calls of library functions that had to fail
 * @param acquisition the calls that took the held lock, from its holder's own call down
 * @param freed how the event's lock last came not to be held
 * @param exceptions the calls of the chain's own functions that ended in an exception
 * @param guessesException whether one of those is out of a call that was skipped
 * @param exit the statement by which the held lock leaked
 * @param shown the depth up to which the calls above the core are known to be made: the next had to
 *     be chosen among several
 * @param wrapper the test by which a callee left out a release or acquisition, if one did
 * @param omission the last such test, in a callee that is there to release or to take the lock
 * @param missed the last instruction of the chain that tried any lock in vain
 * @param holdsAnother whether it ends with more locks of the kind than it began with
 * @param guessesCallee whether a pointer that the chain calls was taken to hold its callee
 */
public record Run(
    List<Decision> decisions,
    List<Failure> failures,
    List<Call> acquisition,
    @Nullable Freed freed,
    List<Site> exceptions,
    boolean guessesException,
    @Nullable Site exit,
    int shown,
    @Nullable Site wrapper,
    @Nullable Omission omission,
    @Nullable Site missed,
    boolean holdsAnother,
    boolean guessesCallee) {
  /** A branch, and the block that it went to. */
  public record Decision(int depth, Site branch, int taken) {}

  /** That a library call failed, during an instruction of the chain. */
  public record Failure(int depth, Site during, Site call) {}

  /** An instruction of the chain that released a lock, or else tried it in vain. */
  public record Freed(int depth, Site site, boolean missed) {}

  /**
   * A branch by which a callee did not release the held lock, or did not take the one that is
   * released.
   *
   * @param calls those that lead to it, innermost first and that of the chain last
   */
  public record Omission(Decision decision, List<Site> calls, boolean ofRelease) {}

  static Run of(Code code, Machine machine, int thread, Course course) {
    Machine.End end = machine.ends.get(thread);
    List<Happening> history = Happening.upTo(end.history());
    Expr subject = history.isEmpty() ? null : history.get(history.size() - 1).value();
    List<Decision> decisions = new ArrayList<>();
    List<Failure> failures = new ArrayList<>();
    List<Site> exceptions = new ArrayList<>();
    Freed freed = null;
    int shown = course.last() - course.own();
    Site wrapper = null;
    Omission omission = null;
    Site missed = null;
    int holds = 0;
    for (Happening one : history) {
      int depth = course.last() - one.activation().anchor;
      Site during = one.activation().anchorSite(one.instruction());
      missed = one.kind() == Happening.Kind.MISS ? during : missed;
      holds +=
          one.kind() == Happening.Kind.TAKE
              ? 1
              : one.kind() == Happening.Kind.RELEASE && holds > 0 ? -1 : 0;
      omission =
          one.kind() == Happening.Kind.TAKE
                  && end.hold() != null
                  && one.value() == end.hold().address()
              ? null
              : omission;
      if (one.kind() == Happening.Kind.BRANCH) {
        if (one.activation().level != Activation.OFF_CHAIN) {
          decisions.add(new Decision(depth, during, one.taken()));
        }
        failedCalls(machine, one.value())
            .forEach(call -> failures.add(new Failure(depth, during, call)));
        wrapper = isWrapperTest(one, course, end.hold()) ? one.site() : wrapper;
        if (omits(code, one, course, end.hold())) {
          omission =
              new Omission(
                  new Decision(depth, one.site(), one.taken()),
                  callsTo(one.activation()),
                  course.held() != null);
        }
      } else if (one.kind() == Happening.Kind.GUESS
          && code.memory().calls().at(one.site()).size() > 1
          && one.activation().level >= course.own()
          && one.activation().level < course.core()) {
        shown = depth - 1;
      } else if (one.kind() == Happening.Kind.THROW && one.activation().anchor >= course.core()) {
        exceptions.add(during);
      } else if ((one.kind() == Happening.Kind.RELEASE || one.kind() == Happening.Kind.MISS)
          && one.value() == subject) {
        freed = new Freed(depth, during, one.kind() == Happening.Kind.MISS);
      }
    }
    Hold hold = end.hold();
    return new Run(
        decisions,
        failures,
        hold == null
            ? List.of()
            : List.copyOf(hold.calls().subList(course.core() - course.own(), hold.calls().size())),
        freed,
        exceptions,
        history.stream().anyMatch(one -> one.kind() == Happening.Kind.THROW && one.isTest()),
        end.exit(),
        shown,
        wrapper,
        omission,
        missed,
        holds > 0,
        history.stream()
            .anyMatch(
                one ->
                    one.kind() == Happening.Kind.GUESS && one.activation().level >= course.own()));
  }

  private static boolean omits(Code code, Happening branch, Course course, @Nullable Hold hold) {
    Activation callee = branch.activation();
    Activation.Entry entry = callee.entry;
    boolean release = course.held() != null;
    return entry != null
        && callee.level == Activation.OFF_CHAIN
        && callee.anchor >= course.core()
        && !branch.site().location().library()
        && (release ? code.releases(entry.call()) : code.takes(entry.call()))
        && callee.routine.leavesOut(
            branch.site().block(),
            branch.taken(),
            call ->
                (release ? code.releases(call) : code.takes(call))
                    && callee.naming.changedBy(call).stream()
                        .anyMatch(
                            lock ->
                                hold == null
                                    ? LockId.mayAlias(lock.ids(), course.locks())
                                    : code.locking()
                                        .heldSets()
                                        .isPlausiblySame(hold.name().path(), lock.path())));
  }

  private static List<Site> callsTo(Activation callee) {
    List<Site> calls = new ArrayList<>();
    for (Activation at = callee;
        at.level == Activation.OFF_CHAIN;
        at = requireNonNull(at.entry).caller()) {
      calls.add(requireNonNull(at.entry).call().site());
    }
    return calls;
  }

  private static boolean isWrapperTest(Happening branch, Course course, @Nullable Hold hold) {
    HeldLock held = course.held();
    return branch.isTest()
        && branch.activation().level == Activation.OFF_CHAIN
        && branch.activation().anchor == course.core()
        && (held == null
            || !branch.activation().anchorSite(branch.instruction()).equals(held.call().site()))
        && governs(branch, hold == null ? List.of() : hold.name().ids());
  }

  private static boolean governs(Happening branch, List<LockId> locks) {
    Routine routine = branch.activation().routine;
    BitSet blocks = routine.blocksChanging(locks);
    return routine
        .ways()
        .governs(branch.site().block(), branch.taken(), routine.body.blocks(), blocks, blocks);
  }

  private static Stream<Site> failedCalls(Machine machine, Expr tested) {
    Expr result = tested.is(Expr.Kind.WITHIN) ? tested.left() : tested;
    Site call = machine.inputOf(result);
    return call != null && machine.condition.range(result).equals(Machine.failureOf(call))
        ? Stream.of(call)
        : Stream.empty();
  }
}
