package dev.unknot.evidence.execution;

import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.code.Ways;
import dev.unknot.evidence.execution.machine.Course;
import dev.unknot.evidence.execution.state.Activation;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Happening;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Source;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.ir.Body;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Range;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the core of a path that was found takes on trust. */
final class Gaps {
  /** That a cell has another value at a branch than the path last knew it to have. */
  record Change(Set<Integer> regions, Site branch, boolean byCallee) {}

  /**
   * An earlier value of a cell, and whether a skipped call is among what may have changed it since.
   */
  private record Version(Cell cell, Expr value, Source forget, boolean byCallee) {
    Change changeAt(Happening branch) {
      return new Change(
          Arrays.stream(cell.access().regions()).boxed().collect(Collectors.toSet()),
          branch.site(),
          byCallee);
    }
  }

  /** The skipped calls and loops that the path depends on once it has its lock, and before. */
  private final Set<Site> later = new LinkedHashSet<>();

  private final Set<Site> earlier = new LinkedHashSet<>();

  private final List<Change> changes = new ArrayList<>();
  private final Map<Expr, List<Version>> versions = new HashMap<>();
  private final Machine machine;
  private final CallGraph calls;
  private final List<Happening> trusting = new ArrayList<>();
  private boolean losesGuard;

  Gaps(Machine machine, CallGraph calls, List<Course> courses) {
    this.calls = calls;
    this.machine = machine;
    for (int thread = 0; thread < courses.size(); thread++) {
      scan(machine.ends.get(thread), courses.get(thread));
    }
  }

  /**
   * The skipped calls and loops whose results or writes the path depends on, those that matter most
   * first.
   */
  List<Set<Site>> skipped() {
    return List.of(later, earlier);
  }

  /**
   * The first change behind the path's back that makes it take or release a lock otherwise than it
   * would.
   */
  @Nullable Change change() {
    return changes.isEmpty() ? null : changes.get(0);
  }

  /** Whether the path skipped code that may take or release its lock, or that stores its guard. */
  boolean hidesLock() {
    return losesGuard
        || machine.ends.stream()
            .flatMap(end -> Happening.upTo(end.history()).stream())
            .anyMatch(one -> one.kind() == Happening.Kind.HIDDEN);
  }

  /**
   * The test that most plainly depends on skipped code: the last in the chain's own functions, if
   * any is.
   */
  @Nullable Site trustingTest() {
    return trusting.stream()
        .reduce(
            (one, next) ->
                next.activation().level != Activation.OFF_CHAIN
                        || one.activation().level == Activation.OFF_CHAIN
                    ? next
                    : one)
        .map(Happening::site)
        .orElse(null);
  }

  Set<Integer> changedRegions() {
    return changes.stream().flatMap(change -> change.regions.stream()).collect(Collectors.toSet());
  }

  private void scan(Machine.End end, Course course) {
    Map<Expr, Site> guards = new HashMap<>();
    Set<Expr> lockLinks = new HashSet<>();
    boolean holding = false;
    for (Happening test : Happening.upTo(end.history())) {
      Activation activation = test.activation();
      holding |=
          course.held() == null
              || (activation.anchor == course.core()
                  && activation.anchorSite(test.instruction()).equals(course.held().call().site()));
      if (test.kind() == Happening.Kind.TAKE) {
        lockLinks.addAll(machine.heap.links(test.value()));
      }
      if (activation.anchor >= course.core() && test.isTest()) {
        Set<Expr> unknowns = new LinkedHashSet<>();
        (test.kind() == Happening.Kind.ARRIVAL ? test.value().root() : test.value())
            .collect(unknowns, false);
        for (Expr unknown : unknowns) {
          addSkipped(test, unknown, holding ? later : earlier);
          if (test.kind() == Happening.Kind.BRANCH && governsLocks(test)) {
            losesGuard |= holding && isGuardInContainer(test, unknown);
            noteChange(end, course, test, unknown, guards);
            machine.heap.links(unknown).stream()
                .skip(1)
                .forEach(link -> noteSwap(end, course, test, link, lockLinks));
            guards.putIfAbsent(unknown, activation.anchorSite(test.instruction()));
          }
        }
      }
    }
  }

  /** A call that gives an object has often filled it in too. */
  private void addSkipped(Happening test, Expr unknown, Set<Site> skipped) {
    List<Site> sites =
        machine.heap.links(unknown).stream()
            .flatMap(link -> machine.skippedFor(link).stream())
            .filter(site -> !isLoopAround(site, test) && !isInLibrary(site))
            .toList();
    if (!sites.isEmpty()) {
      skipped.addAll(sites);
      trusting.add(test);
    }
  }

  /**
   * What the standard library finds in a container is part of the state, and running it would only
   * guess at that.
   */
  private boolean isInLibrary(Site skipped) {
    Body body = skipped.body();
    return body.op(skipped.value()) == Op.CALL
        ? calls.at(skipped).stream().allMatch(call -> call.callee().symbol().location().library())
        : body.location(body.terminator(skipped.block())).library();
  }

  /**
   * Whether the standard library leaves out a release because of what it has stored in a container.
   */
  private boolean isGuardInContainer(Happening test, Expr unknown) {
    return test.site().location().library()
        && test.activation()
            .routine
            .leavesOut(
                test.site().block(),
                test.taken(),
                call ->
                    call.is(Role.UNLOCK)
                        && Objects.equals(statement(call.site()), statement(test.site())))
        && machine.heap.links(unknown).stream().anyMatch(this::comesFromLibrary);
  }

  private boolean comesFromLibrary(Expr value) {
    return value.is(Expr.Kind.OBJECT)
        ? value.name() instanceof Source made
            && made.origin() == Source.Origin.INPUT
            && made.site().location().library()
        : machine.skippedFor(value).stream().anyMatch(this::isInLibrary);
  }

  /** The user's statement that some library code was inlined into, if it was. */
  private static @Nullable Location statement(Site site) {
    Location at = site.location();
    while (at != null && at.library()) {
      at = at.inlinedAt();
    }
    return at;
  }

  /** What a loop tests of its own variables only decides how long it runs. */
  private static boolean isLoopAround(Site skipped, Happening test) {
    Routine routine = test.activation().routine;
    return skipped.body().op(skipped.value()) != Op.CALL
        && routine.function.equals(skipped.function())
        && routine.flow.inLoop(skipped.block(), test.site().block());
  }

  private static boolean governsLocks(Happening branch) {
    Routine routine = branch.activation().routine;
    return routine.ways().governsLocks(branch.site().block(), branch.taken(), routine.body.blocks())
        || (branch.activation().level == Activation.OFF_CHAIN && routine.givesTruth());
  }

  /**
   * Looks among the earlier values of a cell for one with which a branch could not have gone as it
   * did.
   */
  private void noteChange(
      Machine.End end, Course course, Happening branch, Expr unknown, Map<Expr, Site> guards) {
    Range taken = Ways.leadingTo(branch.site().body(), branch.site().block(), branch.taken());
    for (Version before : versions(end, course, unknown)) {
      if (isRuledOut(branch, taken, part -> part == unknown ? before.value : part)
          || (before.byCallee
              && isRuledOut(
                  branch,
                  taken,
                  part ->
                      part == unknown
                          ? before.value
                          : alongside(versions(end, course, part), before, part)))) {
        Site guard = guards.get(before.value);
        boolean retested =
            guard != null && !guard.equals(branch.activation().anchorSite(branch.instruction()));
        if (before.byCallee
            ? guard == null || retested
            : (retested && before.cell.global() == null) || isGuardFlag(before, branch)) {
          changes.add(before.changeAt(branch));
        }
        return;
      }
    }
  }

  private boolean isRuledOut(Happening branch, Range taken, UnaryOperator<Expr> earlierValues) {
    return !machine
        .condition
        .range(machine.exprs.replace(branch.value(), earlierValues))
        .meets(taken);
  }

  /** What another cell held before the code that changed one, since a test may compare the two. */
  private static Expr alongside(List<Version> others, Version one, Expr now) {
    return others.stream()
        .filter(other -> other.forget.equals(one.forget))
        .map(Version::value)
        .findFirst()
        .orElse(now);
  }

  /** Whether a callee tests an object on the stack, to see whether to take or release a lock. */
  private static boolean isGuardFlag(Version flag, Happening branch) {
    return flag.cell.stackObject() != null && branch.activation().level == Activation.OFF_CHAIN;
  }

  /**
   * Notes if a branch tests another object than the locked one, only because a pointer to that may
   * have changed.
   */
  private void noteSwap(
      Machine.End end, Course course, Happening branch, Expr link, Set<Expr> lockLinks) {
    versions(end, course, link).stream()
        .filter(
            before ->
                before.byCallee && lockLinks.contains(before.value) && !lockLinks.contains(link))
        .limit(1)
        .forEach(before -> changes.add(before.changeAt(branch)));
  }

  /** What the cell of an unknown held before each time that the core forgot it, latest first. */
  private List<Version> versions(Machine.End end, Course course, Expr unknown) {
    Cell cell = machine.heap.cellOf(unknown);
    // A variable whose address a call is given is there to be filled in.
    if (cell == null
        || cell.access().isUntracked()
        || (cell.stackObject() != null && !cell.access().isField())) {
      return List.of();
    }
    return versions.computeIfAbsent(
        unknown,
        unused -> {
          List<Version> earlierValues = new ArrayList<>();
          boolean byCallee = false;
          Expr value = unknown;
          for (Write write = end.memory();
              write != null
                  && value.is(Expr.Kind.LOOKUP)
                  && value.name() instanceof Source source
                  && (source.origin() == Source.Origin.GAP
                      || source.origin() == Source.Origin.OTHER_THREAD);
              write = write.before()) {
            if (write instanceof Write.Forget forget
                && forget.level() >= course.core()
                && forget.source().as(source.origin()).equals(source)) {
              byCallee |= source.origin() == Source.Origin.GAP;
              value = machine.heap.read(cell, write.before(), end.start(), new ArrayList<>()).value;
              earlierValues.add(new Version(cell, value, forget.source(), byCallee));
            }
          }
          return earlierValues;
        });
  }
}
