package dev.unknot.evidence.execution;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.machine.Course;
import dev.unknot.evidence.execution.machine.Focus;
import dev.unknot.evidence.execution.machine.Relation;
import dev.unknot.ir.Program;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.Paths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The one way to decide whether a path can run. It first runs each thread from the function that
 * takes its first lock, which is cheap and speaks for all callers. Then it runs the threads whole,
 * and together.
 */
public final class Executor implements AutoCloseable {

  /** How much an answer is worth. */
  public enum Effort {
    /** One search, which opens nothing: for a witness that is doubtful whatever comes of it. */
    GLANCE,
    FULL
  }

  private final Code code;
  private final Scrutiny scrutiny;

  private final Map<List<Object>, Scrutiny.Tried> cores = new HashMap<>();

  /** For a held lock, the chains of calls by which it cannot be asked for again. */
  private final Map<HeldLock, Set<List<Call>>> deadEnds = new HashMap<>();

  public Executor(Program program, Paths paths, Locking locking) {
    code = new Code(program, paths, locking);
    scrutiny = new Scrutiny(code);
  }

  public Code code() {
    return code;
  }

  /**
   * Whether several threads can be at their occurrences at once, each holding the lock of its edge.
   */
  public Execution together(List<Occurrence> occurrences, List<Relation> relations, Effort effort) {
    return execute(
        occurrences.stream()
            .map(one -> Course.of(Course.Aim.REACH, one, holder(one), null))
            .toList(),
        relations,
        effort);
  }

  /** Whether the functions that hold the locks can, whoever calls them. */
  public Execution fromHolders(List<Occurrence> occurrences, List<Relation> relations) {
    List<Course> courses =
        occurrences.stream()
            .map(one -> Course.of(Course.Aim.REACH, one, holder(one), null).fromCore().repeating())
            .toList();
    return scrutiny.refine(courses, relations, Focus.NONE, Effort.GLANCE, Set.of()).execution();
  }

  /**
   * Whether a thread can ask for the very lock that it holds. It may be {@code named} so by the two
   * access paths.
   */
  public Execution relock(
      Occurrence relock, boolean named, List<Relation> relations, Effort effort) {
    if (named && isDeadEnd(requireNonNull(relock.holding().hold()).held(), relock.trace())) {
      return new Execution(Scrutiny.IMPOSSIBLE, List.of(), Execution.Refutation.THESE_CHAINS, null);
    }
    Course course =
        Course.of(
            named ? Course.Aim.RELOCK : Course.Aim.RELOCK_BY_CHOICE, relock, holder(relock), null);
    Execution execution = execute(List.of(course), relations, effort);
    if (named && execution.refutation() == Execution.Refutation.THESE_CHAINS) {
      fromNearCallers(course)
          .filter(part -> core(part, Effort.GLANCE).execution().isRefuted())
          .findFirst()
          .ifPresent(
              part ->
                  deadEnds
                      .computeIfAbsent(requireNonNull(part.held()), unused -> new HashSet<>())
                      .add(part.calls()));
    }
    return execution;
  }

  /** Whether the last calls on the way to a relock are known to rule it out, whoever makes them. */
  public boolean isDeadEnd(HeldLock held, Trace relock) {
    Set<List<Call>> known = deadEnds.get(held);
    return known != null && relock.frames().stream().map(Trace::calls).anyMatch(known::contains);
  }

  private static Stream<Course> fromNearCallers(Course course) {
    return IntStream.rangeClosed(
            1, Math.min(course.core() - course.own(), Budget.NEAR_CALLERS.size()))
        .mapToObj(callers -> course.from(course.core() - callers));
  }

  /**
   * Whether a function can take an exit with a lock held, which its callers then do not release.
   */
  public Execution leak(Occurrence acquisition, Exit<HeldSet> exit) {
    return execute(
        List.of(Course.of(Course.Aim.LEAK, acquisition, 0, exit)), List.of(), Effort.FULL);
  }

  /**
   * Whether a function keeps a lock on exactly those paths on which it returns the lock's own
   * object.
   */
  public boolean goesWithResult(Occurrence acquisition, Exit<HeldSet> exit) {
    return core(
            Course.of(Course.Aim.PART_FROM_RESULT, acquisition, 0, exit).fromCore(), Effort.FULL)
        .execution()
        .isRefuted();
  }

  /** Whether one of the nearest callers can release such a lock, which it has not taken itself. */
  public boolean isHandedOver(Occurrence acquisition, Exit<HeldSet> exit) {
    return fromNearCallers(Course.of(Course.Aim.HAND_OVER, acquisition, 0, exit))
        .anyMatch(
            part ->
                !scrutiny
                    .refine(List.of(part), List.of(), Focus.NONE, Effort.GLANCE, Set.of())
                    .execution()
                    .runs()
                    .isEmpty());
  }

  /**
   * Whether a release can come without the lock, which the frame at {@code depth} or its callees
   * should have taken.
   */
  public Execution unheld(Occurrence release, int depth) {
    return execute(
        List.of(Course.of(Course.Aim.RELEASE_UNHELD, release, depth, null)),
        List.of(),
        Effort.FULL);
  }

  private static int holder(Occurrence occurrence) {
    return occurrence.held() == null ? 0 : requireNonNull(occurrence.holding().hold()).depth();
  }

  private Execution execute(List<Course> courses, List<Relation> relations, Effort effort) {
    Focus focus = Focus.NONE;
    Verdict verdict = Verdict.holds();
    List<Run> runs = new ArrayList<>();
    Set<Site> leftShut = new HashSet<>();
    Site doubt = null;
    for (Course course : courses) {
      Scrutiny.Tried core = core(course.fromCore(), effort);
      if (core.execution().isRefuted()) {
        return new Execution(
            Scrutiny.IMPOSSIBLE, List.of(), Execution.Refutation.ANY_CALLERS, null);
      }
      focus = focus.and(core.focus());
      leftShut.addAll(core.skipped());
      verdict = verdict.and(core.execution().verdict());
      runs.addAll(core.execution().runs());
      doubt = doubt == null ? core.execution().doubt() : doubt;
    }
    if (runs.size() < courses.size()) {
      return new Execution(verdict, List.of(), Execution.Refutation.NONE, doubt);
    }
    if (courses.size() == 1
        && courses.get(0).core() == 0
        && relations.isEmpty()
        && courses.get(0).aim() != Course.Aim.RELOCK_BY_CHOICE) {
      return core(courses.get(0).fromCore(), effort).execution();
    }
    // A core that rests on a doubt is not worth all its work again, only a look at its callers.
    Execution whole =
        scrutiny
            .refine(
                courses,
                relations,
                verdict.isLow() ? Focus.NONE : focus,
                verdict.isLow() ? Effort.GLANCE : effort,
                leftShut)
            .execution();
    if (whole.isRefuted() || (!whole.runs().isEmpty() && !verdict.isLow())) {
      return whole;
    }
    return new Execution(
        whole.runs().isEmpty()
            ? verdict.and(Verdict.undecided(Budget.EXECUTION_STEPS, Assumption.PATH_CAN_RUN))
            : verdict,
        runs,
        Execution.Refutation.NONE,
        doubt);
  }

  private Scrutiny.Tried core(Course course, Effort effort) {
    Scrutiny.Tried known = cores.get(List.of(course, effort));
    if (known == null) {
      known = scrutiny.refine(List.of(course), List.of(), Focus.NONE, effort, Set.of());
      cores.put(List.of(course, effort), known);
    }
    return known;
  }

  /** The rows of {@code --stats}. */
  public Map<String, Long> counts() {
    return scrutiny.counts();
  }

  @Override
  public void close() {
    scrutiny.close();
  }
}
