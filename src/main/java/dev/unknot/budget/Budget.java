package dev.unknot.budget;

import static dev.unknot.budget.Budget.Reason.COST;
import static dev.unknot.budget.Budget.Reason.GROWTH;
import static dev.unknot.budget.Budget.Reason.GUESS;
import static dev.unknot.budget.Budget.Reason.PATHS;
import static dev.unknot.budget.Budget.Reason.RECURSION;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/**
 * Every limit on a search: its size, why it is needed, what it limits, and what happens past it.
 * Each counts steps and not time, so that results are the same on every machine.
 */
public enum Budget {
  // Pointers and calls
  POINTS_TO_SET(12, GROWTH, "the objects of one pointer", "The pointer may point anywhere"),
  SMALL_POINTS_TO_SET(
      128,
      GROWTH,
      "the objects of one pointer in a small program",
      "The pointer may point anywhere"),
  FUNCTION_SET(500, GROWTH, "the functions of one pointer", "Further functions are left out"),
  CLASS_SET(64, GROWTH, "the classes of one pointer", "Further classes are left out"),
  MANAGER_SET(24, GROWTH, "the deleters of one smart pointer", "Further deleters are left out"),
  COPIED_BYTES(1024, GROWTH, "the bytes of one copy", "Pointers further on are not copied"),
  CLONE_WEIGHT(
      20_000,
      PATHS,
      "copies of functions, beyond the program's own size",
      "Callers share one copy"),
  ESSENTIAL_CLONES(
      2,
      PATHS,
      "copies of the wrappers of `malloc` and spawns, as a multiple of all other copies",
      "Callers share one copy"),
  CLONE_DEPTH(24, PATHS, "copies within copies", "Callers share one copy"),
  SIGNATURE_GUESSES(12, GUESS, "the functions of one signature", "The call stays unresolved"),
  WIDE_CALL_EDGES(
      30_000, GROWTH, "the targets of indirect calls", "The widest calls are not followed"),

  ORIGIN_STEPS(
      400, COST, "the values on the way back from a pointer to its objects", "It may point at any"),
  ORIGIN_CALLS(
      5,
      PATHS,
      "the calls that a new object is returned through",
      "The objects of the outer callers are not told apart"),

  TRACE_STEPS(
      8_000,
      COST,
      "one trace of a lock or a callee back to its objects",
      "A coarser trace answers, or else the types do"),
  GLANCES(100_000, COST, "the traces of callees outside rings", "The whole-program sets answer"),
  QUICK_TRACE_STEPS(600, COST, "a trace once `traces` is spent", "As `trace-steps`"),
  TRACES(600_000, COST, "the steps of all traces", "Further traces have `quick-trace-steps`"),
  TRACE_DEPTH(
      5,
      COST,
      "the pointers in a row that a coarse trace reads through",
      "The next may point at any object of its type"),
  CELL_WRITES(
      400, GROWTH, "the stores, in their contexts, that may write one cell", "As `trace-steps`"),
  TRACED_OBJECTS(48, GROWTH, "the objects that one value is traced to", "As `trace-steps`"),
  WRITE_CONTEXTS(
      96,
      PATHS,
      "the contexts in which one store is traced",
      "Its other callers share their values"),
  WRITE_CALLS(
      6,
      PATHS,
      "the callers in a row that a store is traced in",
      "The outer callers share their values"),
  // Values and paths
  TERM_SIZE(40, GROWTH, "the size of one expression", "Its value is unknown"),
  FACTS(64, GROWTH, "the conditions of one path", "The oldest is forgotten"),
  ARGUMENT_RANGES(12, GROWTH, "the constants of one parameter", "It may have any value"),
  CHOICES(8, PATHS, "the values that branches choose between", "The choice is one unknown value"),
  CHOICE_DEPTH(6, PATHS, "choices within choices", "The inner choice is one unknown value"),
  CHOICE_BRANCHES(
      24, PATHS, "the branches behind a function's result", "Callers do not know the result"),
  GETTER_SIZE(160, COST, "the instructions of a getter", "Callers do not know the result"),
  SETTER_SIZE(400, COST, "the instructions of a setter", "Callers do not know what it stores"),
  ASSERTER_SIZE(
      300,
      COST,
      "the instructions of a function that may abort",
      "It may return for any arguments"),
  OUTPUTS(8, GROWTH, "the stores that a summary describes", "Callers do not know the rest"),
  UNMERGED_BLOCKS(3, PATHS, "the tests in a row that paths pass apart", "The paths are merged"),
  FUNCTION_STATES(48, PATHS, "states of one function", "Further paths are not followed"),

  // Execution
  EXECUTION_STEPS(
      60_000,
      PATHS,
      "the execution of one witness",
      "The finding assumes `path-can-run`, or `untried-paths` if no path was found"),
  CLOSER_STEPS(
      15_000,
      PATHS,
      "one closer look at what a path takes on trust",
      "The finding names what it takes on trust"),
  LOOKS_AT_ONE_TEST(
      4,
      COST,
      "the closer looks at one test that end undecided",
      "Further findings assume `changed-by-callee`"),
  NEAR_CALLERS(
      4,
      PATHS,
      "the callers that are asked whether they take a lock over, or rule out a relock",
      "They are taken not to"),
  OPENING_ROUNDS(
      3,
      PATHS,
      "the times that skipped calls are opened for one path",
      "The finding assumes `call-result`"),
  OPENED_DEPTH(
      12,
      RECURSION,
      "the calls within each other that are run beside the chain",
      "The call is skipped"),
  LIGHT_CALLEE(
      120,
      COST,
      "the instructions of a call that is always run",
      "It is run once a path depends on it"),
  PURE_CALLEE(
      2_000,
      COST,
      "the instructions of a call that is searched for effects",
      "Equal calls may give different results"),
  LOOP_ROUNDS(
      3, PATHS, "the rounds of a loop on one path", "Further rounds are taken to be like these"),
  COUNTED_ROUNDS(
      6, PATHS, "the rounds of a loop that is known to go on", "Further rounds are taken together"),
  VALUE_SIZE(60, GROWTH, "the operations in one value of a path", "The value is unknown"),
  LESSONS(
      24,
      GROWTH,
      "the failed paths that are remembered at one place",
      "The oldest may be tried again"),
  SOLVER_STEPS(100_000, COST, "path solver", "The finding assumes `path-can-run`"),

  // Threads
  SPAWN_CONTEXTS(64, PATHS, "the contexts of one spawn", "Its threads may start anywhere"),
  SPAWN_STEPS(50_000, PATHS, "the search for spawns", "Their threads may start anywhere"),
  SPAWN_WRAPPERS(3, PATHS, "the wrappers of a spawn", "Its callers share their threads"),
  JOIN_FLOWS(120, PATHS, "the calls searched for a join", "The rest do not join"),
  JOINED_HANDLES(6, RECURSION, "the handles that one function joins", "The rest are not joined"),
  ONCE_DEPTH(4, RECURSION, "the calls down to one-time initialisation", "It may not have run"),

  GUARD_CALLS(
      3,
      RECURSION,
      "the calls down to what a test reads, or to the freeing of its object",
      "It is an ordinary test"),
  LIFE_EVENTS(
      16,
      GROWTH,
      "the locks and objects that one call sets up or destroys",
      "The rest are taken to live on"),
  MARKER_CALLS(
      3,
      RECURSION,
      "the callers between a join and the clearing of its thread's flag",
      "The flag does not tell whether the thread runs"),
  // Locks and summaries
  LOCK_WRAPPERS(
      6, RECURSION, "the callers in a row that are asked about a lock", "The last one answers"),
  CALLER_QUESTIONS(
      5_000,
      PATHS,
      "the functions whose callers are asked one question",
      "The function itself answers"),
  LOCK_PLACES(48, GROWTH, "the locks of one class", "The class is one node of the graph"),
  HELD_COPIES(3, RECURSION, "the holds of one lock", "Further holds are not counted"),
  RELEASED_LOCKS(
      6, RECURSION, "the callers' locks that one function releases", "The rest stay held"),
  LEAKING_RETURNS(1, GROWTH, "the returns that a leaked lock passes", "The lock is forgotten"),
  SUMMARY_ROUNDS(
      3, RECURSION, "the rounds over recursive functions", "Their summaries stay as they are"),
  SUMMARY_EXITS(12, PATHS, "the exits of one summary", "Further effects are left out"),
  EVENT_LOADS(3, GROWTH, "the pointers on the way to a lock", "It is any lock of its class"),
  RECURSIVE_LOADS(1, RECURSION, "those pointers, through recursion", "It is any lock of its class"),
  RECURSIVE_TERM_SIZE(
      5,
      RECURSION,
      "the size of a lock's address, through recursion",
      "It is any lock of its class"),
  EVENTS_PER_CLASS(
      6, GROWTH, "one function's locks of one class", "The rest are any lock of the class"),
  GUARD_PASSES(
      3, RECURSION, "the changes of an event's conditions", "It happens for any arguments"),

  // Calling contexts
  RECURSION_TURNS(
      1,
      RECURSION,
      "the turns of a recursion on the way to an event",
      "Longer chains are not tried"),
  EVENT_SOURCES(24, PATHS, "the calls that lead to one event", "The rest are not tried"),
  EVENT_CHAINS(10, PATHS, "the chains of calls below one event", "The rest are not tried"),
  ALIKE_CHAINS(3, PATHS, "the chains that hold and need the same", "The rest are not tried"),
  CONTEXT_STEPS(400, PATHS, "the search from an event up to threads", "The rest are not tried"),
  CONTEXTS_FOUND(96, PATHS, "the contexts that one search finds", "The rest are not tried"),
  EDGE_CONTEXTS(
      8, PATHS, "the contexts of a wait, a writer or a declared order", "The rest are not tried"),
  JOIN_CONTEXTS(
      16, PATHS, "the contexts of a ring with a join or a wait", "The rest are not tried"),
  RELOCK_CONTEXTS(32, PATHS, "the contexts of a relock", "The rest are not tried"),
  CALLBACK_CONTEXTS(
      16, PATHS, "the contexts of a call of a client's function", "The rest are not tried"),
  CALLBACK_DEPTH(
      3,
      GUESS,
      "the calls from a lock down to a client's function",
      "The client is taken not to call back"),
  MISUSE_CONTEXTS(6, PATHS, "the contexts of a leak or a release", "The rest are not tried"),
  RELEASE_EXECUTIONS(
      24, COST, "the contexts in which one release is executed", "The rest are not tried"),
  ACCESS_CONTEXTS(
      8_000,
      PATHS,
      "the contexts of all accesses, at 6 to 96 a function",
      "The rest are not tried"),

  // Rings
  CYCLE_STEPS(300_000, PATHS, "cycle search", "Longer rings are not listed"),
  LONG_CYCLES(2_000, PATHS, "long cycles in one group of locks", "The rest are not refined"),
  LONG_CYCLE_WORK(20_000, PATHS, "the calling contexts of long cycles", "The rest are not refined"),
  GROUP_FINDINGS(20, GUESS, "findings among one group of locks", "The last one counts the rest"),
  DOUBTFUL_CYCLES(40, GUESS, "cycles through calls with many targets", "The rest are not refined"),
  DOUBTFUL_RELOCKS(
      100, GUESS, "relocks through calls with many targets", "The rest are not refined"),
  DOUBTFUL_EDGES(
      3, GUESS, "the doubtful edges of one arc, and their contexts", "The rest are not tried"),
  DOUBTFUL_RINGS(
      300,
      GUESS,
      "the search for a firmer ring than a doubtful one",
      "The doubtful one is reported"),
  DOUBTFUL_SOLVES(
      2, GUESS, "the doubtful rings of one cycle that are solved", "The rest are not tried"),
  RINGS_OF_ONE_WAIT(200, COST, "the rings through one join or wait", "The rest are not refined"),
  WAIT_CHOICES(
      100_000,
      COST,
      "the choices of contexts for one join or wait",
      "The rest of its rings are not refined"),
  WAIT_SOLVES(24, COST, "the executions for one join or wait", "Its other rings are not refined"),
  CALLING_CONTEXTS(
      160,
      PATHS,
      "calling contexts",
      "A lock-order cycle assumes `untried-contexts`; another ring is dropped"),
  RING_CHOICES(16_000, PATHS, "the choices of contexts for one cycle", "As `calling-contexts`"),
  RING_SOLVES(24, COST, "the executions for one cycle", "As `calling-contexts`"),
  RELOCK_SOLVES(6, COST, "the executions for one relock", "As `calling-contexts`"),
  RING_INSTANCES(8, COST, "the threads in a ring of one class", "The finding assumes `long-ring`"),
  QUEUED_WRITERS(256, COST, "the writers of one read-write lock", "The rest are not tried"),
  WAKERS(200, PATHS, "the ways to end one wait", "The finding assumes `untried-wakers`"),
  WAKER_DEPTH(6, PATHS, "the calls down to where a waker blocks", "It does not block there"),
  WAKER_WORK(3_000, PATHS, "the wakers of one wait", "The finding assumes `untried-wakers`"),

  // Races and atomicity
  ACCESS_PAIRS(2_000, GROWTH, "the pairs of accesses of one location", "The rest are not compared"),
  ACCESS_PARTNERS(6, GROWTH, "the partners of one access", "The next access has its turn"),
  COMPARED_ACCESSES(60, COST, "the accesses of one location", "The rest are not compared"),
  SOLVED_ACCESSES(12, COST, "the executions for one location", "The rest are not compared"),
  ANCHOR_LINKS(6, RECURSION, "the links back from a node to a global", "The object is not known"),
  INDEX_DEPTH(8, RECURSION, "the steps back from an index", "It is not the thread's own"),
  SIGNAL_DEPTH(
      2, COST, "the calls down to a signal that orders accesses", "It does not order them"),
  FOOTPRINT_DEPTH(3, COST, "the calls below an operation", "Deeper accesses are left out"),
  CALL_HELPERS(2, PATHS, "the helpers above an operation", "Deeper operations are left out"),
  HELPER_OPERATIONS(8, PATHS, "the operations behind one call", "The rest are left out"),
  CALL_DISTANCE(8, GROWTH, "the earlier calls that a call is paired with", "The rest are left out"),
  CONTRACT_MODELS(
      12, GROWTH, "the places that stand for one contract", "The rest are not compared"),
  COMPARED_SEQUENCES(40, COST, "the pairs of places of one contract", "The rest are not compared"),

  // Views
  LIBRARY_DEPTH(
      24,
      RECURSION,
      "the calls from a join in the standard library out to its user",
      "The join is not listed"),
  NESTING_EDGES(
      6,
      COST,
      "the edges searched for an example of a nesting",
      "The nesting is doubtful, or left out"),
  NESTING_CONTEXTS(
      3, COST, "the contexts of each such edge", "The nesting is doubtful, or left out"),
  EXPLAINED_CYCLES(
      40, COST, "the cycles that a view explains unasked", "`--cycle` explains another"),
  EXPLAINED_CHOICES(
      16, PATHS, "the cycles of objects behind one cycle of names", "The rest are not tried"),

  // Loop bounds
  BOUND_SIZES(60, GROWTH, "the parts of one bound", "The function has no bound"),
  BOUND_REGRESS(
      2, RECURSION, "the bounds that one loop's bound waits for", "That way gives no bound"),
  RESULT_SIZE(
      600, COST, "the instructions of a function whose result is bounded", "The result is unknown"),
  CONSTRAINTS(64, GROWTH, "the inequalities of one question", "The rest are left out"),
  CASE_SPLITS(3, PATHS, "the choices within one question", "The rest are unknown values"),
  NORMS(80, GROWTH, "the quantities followed in one loop nest", "The rest count as reset"),
  NORM_COPIES(3, RECURSION, "the quantities copied in a row", "The last counts as reset"),
  COUNTER_TERM_SIZE(9, RECURSION, "the size of an expression of a counter", "It is not followed"),
  INVARIANTS(32, COST, "the guesses at one loop's invariants", "The rest are not tried"),
  TRANSITIONS(150, COST, "the transitions of one loop nest", "It has no invariants"),
  TRANSITION_QUESTIONS(
      12_000, COST, "the questions about one loop nest", "Its other loops have no bound"),
  TRANSITION_PATHS(24, PATHS, "the paths to one block of a loop", "They are merged");

  /** Why a search needs a limit. */
  public enum Reason {
    /** The paths or chains of calls can be exponentially many. */
    PATHS,
    /** Recursion or a loop could make it go on for ever. */
    RECURSION,
    /** What it makes is passed on or paired up, so the work grows faster than the program. */
    GROWTH,
    /** Each step is dear, and later ones seldom change the answer. */
    COST,
    /** Past it, the results are mostly guesses or repeats. */
    GUESS
  }

  private static final Set<Budget> NOTED =
      EnumSet.of(
          WIDE_CALL_EDGES,
          FUNCTION_STATES,
          SOLVER_STEPS,
          CYCLE_STEPS,
          LONG_CYCLES,
          LONG_CYCLE_WORK,
          GROUP_FINDINGS,
          DOUBTFUL_CYCLES,
          DOUBTFUL_RELOCKS,
          RINGS_OF_ONE_WAIT,
          WAIT_SOLVES,
          CALLING_CONTEXTS,
          WAKER_WORK,
          COMPARED_ACCESSES,
          SOLVED_ACCESSES);

  private final int size;
  private final Reason reason;
  private final String subject;
  private final String past;

  Budget(int size, Reason reason, String subject, String past) {
    this.size = size;
    this.reason = reason;
    this.subject = subject;
    this.past = past;
  }

  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public int size() {
    return size;
  }

  public Reason reason() {
    return reason;
  }

  /** What it limits, in words that can follow "the budget for". */
  public String subject() {
    return subject;
  }

  public String past() {
    return past;
  }

  /** Whether running out leaves code or a candidate unjudged, so that every report says so. */
  public boolean isNoted() {
    return NOTED.contains(this);
  }
}
