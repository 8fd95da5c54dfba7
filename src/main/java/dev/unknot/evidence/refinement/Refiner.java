package dev.unknot.evidence.refinement;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.context.Traces;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.model.Spelling;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.demand.Origins;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Cycles;
import dev.unknot.waitfor.Edge;
import dev.unknot.waitfor.Wakers;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts any cycle through the one list of refinements, cheapest first, and counts what each removes.
 */
public final class Refiner {
  /** Contexts that are compared to see whether two arcs can ever follow each other. */
  private static final int[] PAIR_WIDTHS = {2, 32};

  /**
   * What became of a cycle.
   *
   * @param reason why there is no ring, if there is none
   * @param solved how many choices of contexts were put to the solver
   * @param choices how many were tried
   */
  public record Outcome(@Nullable Ring ring, String reason, int solved, int choices) {}

  /** The cycles that are counted together, with the budget for their contexts. */
  private enum Shape {
    CYCLES(Budget.CALLING_CONTEXTS),
    RELOCKS(Budget.RELOCK_CONTEXTS),
    WAITS(Budget.JOIN_CONTEXTS);

    final Budget contexts;

    Shape(Budget contexts) {
      this.contexts = contexts;
    }

    static Shape of(List<Arc> cycle) {
      return cycle.size() == 1 ? RELOCKS : cycle.stream().allMatch(Arc::isNesting) ? CYCLES : WAITS;
    }

    String label(String what) {
      return Spelling.of(this) + " " + what;
    }
  }

  private final Terms terms;
  private final Locking locking;
  private final Predicate<LockDependency> followsLeak;
  private final Traces traces;
  private final JoinedThreads joined;
  private final ModeRefinement modes;
  private final PathRefinement conditions;
  private final ClassRings classRings;
  private final List<Refinement> refinements;
  private final Map<Arc, Candidates> candidates = new HashMap<>();
  private final Map<List<Arc>, Boolean> successions = new HashMap<>();
  private final Map<String, Long> counts = new LinkedHashMap<>();

  /** {@code followsLeak} tells the edges to leave out, because their fault is reported already. */
  public Refiner(
      Paths paths,
      Threads threads,
      MayHappenInParallel parallelism,
      Locking locking,
      Wakers wakers,
      Executor executor,
      Narrator narrator,
      Predicate<LockDependency> followsLeak) {
    this.locking = locking;
    this.followsLeak = followsLeak;
    terms = paths.terms();
    joined = new JoinedThreads(threads, terms.memory().calls(), narrator);
    traces = locking.contexts().traces();
    Origins origins = new Origins(terms.memory());
    Relocks relocks = new Relocks(terms, traces);
    ObjectRefinement objects =
        new ObjectRefinement(terms, origins, locking.locks(), relocks, joined);
    ConcurrencyRefinement concurrency =
        new ConcurrencyRefinement(terms, parallelism, locking.names());
    modes = new ModeRefinement(paths, threads, locking, concurrency);
    conditions = new PathRefinement(executor, relocks);
    TraceRefinement tracing = new TraceRefinement(terms, traces, origins);
    classRings = new ClassRings(terms, parallelism, List.of(modes, tracing), conditions);
    refinements =
        List.of(
            new ThreadRefinement(parallelism, narrator),
            modes,
            new CalleeRefinement(terms.memory().layouts()),
            objects,
            concurrency,
            new WakerRefinement(
                wakers, locking, parallelism, concurrency, objects, joined, terms.budgets()),
            tracing,
            conditions);
    for (Shape shape : Shape.values()) {
      counts.put(shape.label("found"), 0L);
      refinements.forEach(
          refinement -> counts.put(shape.label("removed by " + refinement.name()), 0L));
      counts.put(shape.label("left undecided"), 0L);
    }
  }

  /** Shows a rule the cycles of a component that are worth refining. */
  public void search(Cycles component, Cycles.Visitor rule) {
    component.visit(new LongCycles(rule, this::mayFollow, locking.contexts(), terms.budgets()));
  }

  /** Refines a cycle. A ring of two locks of one class is given as the same arc twice. */
  public Outcome refine(List<Arc> cycle) {
    return refine(cycle, /* firmOnly= */ false);
  }

  /**
   * Refines a cycle whose cause has a finding of low confidence, so that only a firmer ring is of
   * use.
   */
  public Outcome improve(List<Arc> cycle) {
    return refine(cycle, /* firmOnly= */ true);
  }

  /**
   * The ring with a thread of the program's own in place of each imagined client, where one will
   * do.
   */
  public Ring withOwnThreads(List<Arc> cycle, Ring ring) {
    Ring best = ring;
    for (int i = 0;
        i < cycle.size() && ring.waiters().size() == cycle.size() && !ring.verdict().isLow();
        i++) {
      List<Waiter> kept = best.waiters();
      int replaced = i;
      Ring other =
          !isClient(kept.get(i))
              ? null
              : search(cycle, /* firmOnly= */ true)
                  .run(
                      (position, waiter) ->
                          position == replaced
                              ? !isClient(waiter)
                              : waiter.equals(kept.get(position)));
      best = other == null ? best : withCalleesShown(other);
    }
    return best;
  }

  private static boolean isClient(Waiter waiter) {
    return waiter.thread().is(Root.Kind.EXPORTED);
  }

  private Outcome refine(List<Arc> cycle, boolean firmOnly) {
    Shape shape = Shape.of(cycle);
    RingSearch search = search(cycle, firmOnly);
    Ring ring = search.run();
    if (ring == null && cycle.size() == 2 && cycle.get(0).equals(cycle.get(1))) {
      ring = longerRing(search, cycle.get(0));
    }
    if (ring == null && !isProof(search, shape)) {
      terms.budgets().ranOut(shape.contexts);
      ring = shape == Shape.CYCLES ? unconfirmed(cycle) : null;
    }
    counts.merge(shape.label("found"), 1L, Long::sum);
    if (ring == null || ring.verdict() instanceof Verdict.Undecided) {
      counts.merge(
          shape.label(ring == null ? "removed by " + search.decidedBy().name() : "left undecided"),
          1L,
          Long::sum);
    }
    return new Outcome(
        ring == null ? null : withCalleesShown(ring),
        search.why(),
        search.solved(),
        search.choices());
  }

  private Ring withCalleesShown(Ring ring) {
    return !ring.verdict().isLow()
            && ring.waiters().stream().map(Waiter::at).allMatch(traces::mustMakeCalls)
        ? new Ring(ring.waiters(), ring.verdict().without(Assumption.POINTER_CALL), ring.runs())
        : ring;
  }

  private RingSearch search(List<Arc> cycle, boolean firmOnly) {
    return new RingSearch(
        refinements,
        conditions,
        cycle.size() == 1
            ? List.of(
                new Candidates(
                    cycle.get(0),
                    true,
                    this::relockContexts,
                    followsLeak,
                    terms,
                    locking.kinds(),
                    joined))
            : cycle.stream().map(this::candidates).toList(),
        firmOnly,
        terms.budgets());
  }

  private ContextSearch relockContexts(Edge edge) {
    return edge.contexts()
        .without(
            trace ->
                isOfTwoGlobals(edge.dependency().held(), trace)
                    || conditions.isDeadEnd(edge.dependency().held(), trace));
  }

  private static boolean isOfTwoGlobals(HeldLock held, Trace relock) {
    return relock.subject().base().is(Term.Kind.GLOBAL)
        && relock.holds().stream()
            .filter(hold -> hold.held().equals(held))
            .map(Trace.Hold::path)
            .allMatch(path -> path.base().is(Term.Kind.GLOBAL) && !path.equals(relock.subject()));
  }

  private Candidates candidates(Arc arc) {
    return candidates.computeIfAbsent(
        arc,
        unused ->
            new Candidates(
                arc, false, Edge::contexts, followsLeak, terms, locking.kinds(), joined));
  }

  private @Nullable Ring longerRing(RingSearch pairs, Arc arc) {
    Ring ring = classRings.ofCopies(pairs.refutedByPaths(), arc, candidates(arc));
    long elements = ring == null ? classRings.namedElements(candidates(arc)) : 0;
    for (int size = 3; ring == null && size <= elements; size++) {
      ring = search(Collections.nCopies(size, arc), /* firmOnly= */ false).run();
    }
    return ring;
  }

  /**
   * Whether finding no ring shows that there is none. Contexts that were left out as alike can
   * differ in their paths.
   */
  private boolean isProof(RingSearch search, Shape shape) {
    return switch (search.completeness()) {
      case EXHAUSTIVE -> true;
      case PARTIAL -> false;
      case REPRESENTATIVE ->
          search.refutedByPaths().isEmpty()
              || (shape == Shape.CYCLES
                  && search.refutedByPaths().stream().allMatch(conditions::isRuledOutLocally));
    };
  }

  private @Nullable Ring unconfirmed(List<Arc> cycle) {
    List<Waiter> examples =
        cycle.stream().flatMap(arc -> candidates(arc).first(1).stream()).toList();
    return examples.size() < cycle.size()
        ? null
        : new Ring(
            examples,
            Verdict.undecided(Budget.CALLING_CONTEXTS, Assumption.UNTRIED_CONTEXTS),
            List.of());
  }

  private boolean mayFollow(Arc first, Arc second) {
    return successions.computeIfAbsent(
        List.of(first, second),
        unused ->
            IntStream.of(PAIR_WIDTHS)
                .anyMatch(
                    width -> {
                      List<Waiter> waiters =
                          candidates(first).first(width).stream()
                              .filter(one -> passes(List.of(one)))
                              .toList();
                      return !waiters.isEmpty()
                          && candidates(second).first(width).stream()
                              .anyMatch(
                                  debtor ->
                                      passes(List.of(debtor))
                                          && waiters.stream()
                                              .anyMatch(waiter -> passes(List.of(waiter, debtor))));
                    }));
  }

  /** Whether part of a ring passes the refinements that need no solver, with some confidence. */
  private boolean passes(List<Waiter> line) {
    return refinements.subList(0, refinements.size() - 1).stream()
        .map(refinement -> refinement.judge(new Line(line, false)))
        .allMatch(verdict -> !verdict.isRefuted() && !verdict.isLow());
  }

  /** The writers that a ring's readers wait behind. */
  public List<Occurrence> queuedWriters(Ring ring) {
    List<Occurrence> all = ring.waiters().stream().map(Waiter::at).toList();
    return new Line(ring.waiters(), true)
        .links().stream()
            .flatMap(link -> Stream.ofNullable(modes.queuedWriter(link, all)))
            .toList();
  }

  /** The rows of {@code --stats}. */
  public Map<String, Long> counts() {
    return Collections.unmodifiableMap(counts);
  }
}
