package dev.unknot.evidence.execution.machine;

import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Search;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.ir.Global;
import dev.unknot.symbolic.smt.Solver;
import java.util.List;
import java.util.function.Function;

/**
 * One search for paths on which some threads reach their goals together. It holds the parts of the
 * machine.
 */
public final class Attempt {
  final Code code;
  final Machine machine;
  final Search search;
  final Focus focus;
  final Values values;
  final Effects effects;
  final Goals goals;
  final Arrival arrival;
  final Departure departure;
  final Loops loops;
  final Control control;
  final Calls calls;
  final LibraryCalls library;
  final LockCalls locks;
  final Exceptions exceptions;
  private final List<Course> courses;
  private boolean ignoredChange;

  /**
   * {@code changesLocks} judges whether a function can return with other locks than it was entered
   * with.
   */
  public Attempt(
      Code code,
      Solver solver,
      List<Course> courses,
      List<Relation> relations,
      Focus focus,
      Function<Global, Verdict> changesLocks) {
    this.code = code;
    this.courses = courses;
    this.focus = focus;
    machine = new Machine(code, courses.get(0).function(0), this::isFrozen);
    search = new Search(machine, code.memory().budgets());
    values = new Values(code, machine, search);
    effects = new Effects(code, machine, values);
    goals = new Goals(this, new Meeting(machine, search, solver, relations));
    arrival = new Arrival(this);
    departure = new Departure(this);
    loops = new Loops(this);
    control = new Control(this);
    calls = new Calls(this, changesLocks);
    library = new LibraryCalls(this);
    locks = new LockCalls(this);
    exceptions = new Exceptions(this);
  }

  private boolean isFrozen(Write.Forget forget, Cell cell) {
    boolean frozen =
        !focus.frozen().isEmpty()
            && forget.level() >= course().core()
            && cell.access().any(focus.frozen()::contains);
    ignoredChange |= frozen;
    return frozen;
  }

  /** Whether some path took a frozen cell to keep a value that it might have lost. */
  public boolean ignoredChange() {
    return ignoredChange;
  }

  public Search.Result run(int steps) {
    return search.run(calls::start, this::step, steps);
  }

  private boolean step() {
    if (goals.isAtChain()) {
      return goals.goOn(this::instruction);
    }
    return instruction();
  }

  private boolean instruction() {
    return switch (machine.body().op(machine.next)) {
      case CALL -> calls.call();
      case SELECT -> control.select();
      case JUMP, BRANCH, SWITCH, INVOKE -> control.branch();
      case RETURN -> control.returns();
      case RESUME -> control.resume();
      case UNREACHABLE -> false;
      case EQ -> exceptions.isAtTest() ? exceptions.test() : values.compute();
      default -> values.compute();
    };
  }

  /** That of the thread being run, or of the last once all have been. */
  Course course() {
    return courses.get(Math.min(machine.thread(), courses.size() - 1));
  }

  int threads() {
    return courses.size();
  }

  /** Where the search ended, which after a success is the path that it found. */
  public Machine machine() {
    return machine;
  }

  public int steps() {
    return search.steps();
  }

  /** Whether the solver could not decide the path that was found. */
  public boolean isUndecided() {
    return goals.meeting.isUndecided();
  }

  /** Whether some path failed because objects that are compared by a key differ in that key. */
  public boolean usedKeys() {
    return goals.meeting.usedKeys();
  }
}
