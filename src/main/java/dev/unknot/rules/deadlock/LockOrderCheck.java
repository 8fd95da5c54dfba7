package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.LockGraph;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Step;
import dev.unknot.pointer.Place;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.finding.Finding;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jgrapht.alg.connectivity.GabowStrongConnectivityInspector;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cycles of the lock graph, refines each, and reports those that remain, one for each
 * cause.
 */
public final class LockOrderCheck implements Check {
  /** Past this many findings among one group of locks, the group has no order to speak of. */
  private static final int MAX_PER_COMPONENT = 20;

  /** Cycles of three or more locks that are refined in one component. */
  private static final int MAX_LONG_CYCLES = 2_000;

  /** Chains of calls that are tried in all for those cycles. */
  private static final int MAX_LONG_WORK = 20_000;

  /** Contexts that are compared to see whether two arcs can ever follow each other. */
  private static final int[] PAIR_WIDTHS = {2, 32};

  /** The longest ring of objects of one class that is spelled out for the solver. */
  private static final int MAX_INSTANCES = 8;

  /**
   * Cycles that need a wide call are seldom confirmed, and a dispatcher makes thousands of them.
   */
  private static final int MAX_DOUBTFUL_CYCLES = 40;

  private static final String FOUND = "cycles found";
  private static final String GROUPED = "cycles grouped with a reported one";

  private final Engine engine;
  private final PathConditions paths;
  private final List<Refinement> refinements;
  private final CycleWitness witness;
  private final IdentityHashMap<LockDependency, ContextSearch> searches = new IdentityHashMap<>();
  private final Map<LockGraph.Arc, Candidates> candidates = new HashMap<>();
  private final Map<List<LockGraph.Arc>, Boolean> successions = new HashMap<>();

  private final Map<Set<?>, Finding> findings = new LinkedHashMap<>();

  private int doubtfulCycles;

  public LockOrderCheck(Engine engine) {
    this.engine = engine;
    paths = new PathConditions(engine);
    Modes modes = new Modes(engine);
    refinements =
        List.of(
            new ThreadSplit(engine), modes, new Instances(engine), new Concurrency(engine), paths);
    witness = new CycleWitness(engine.narrator(), modes);
  }

  @Override
  public List<Finding> run() {
    engine.count(FOUND, 0);
    refinements.forEach(refinement -> engine.count(removedBy(refinement), 0));
    Graph<LockGraph.Node, LockGraph.Arc> graph = engine.locking().graph().graph();
    for (LockGraph.Arc arc : graph.edgeSet()) {
      if (arc.from().equals(arc.to()) && hasManyInstances(arc.from().id())) {
        refine(List.of(arc, arc));
      }
    }
    for (Set<LockGraph.Node> nodes :
        new GabowStrongConnectivityInspector<>(graph).stronglyConnectedSets()) {
      Component component = new Component();
      if (nodes.size() > 1 && (!new Cycles(graph, nodes, component).run() || component.isSpent())) {
        engine.budgets().ranOut("cycle search");
      }
      component.noteOmitted(nodes.size());
    }
    // A loop over locks of several classes closes one cycle for each, and they all read alike.
    Map<Object, Finding> distinct = new LinkedHashMap<>();
    for (Finding finding : findings.values()) {
      distinct.putIfAbsent(
          List.of(finding.confidence(), finding.message(), finding.location()), finding);
    }
    return List.copyOf(distinct.values());
  }

  private static String removedBy(Refinement refinement) {
    return "cycles removed by " + refinement.name();
  }

  private boolean hasManyInstances(LockId id) {
    Place place = id.place();
    return place == null
        || place.stride() != 0
        || !engine.memory().pointsTo().isSingle(place.object());
  }

  private Candidates candidates(LockGraph.Arc arc) {
    return candidates.computeIfAbsent(arc, unused -> new Candidates(engine, arc, searches));
  }

  /**
   * Refines a cycle, and returns the key of its finding if that is new and not of low confidence.
   */
  private @Nullable Set<?> refine(List<LockGraph.Arc> cycle) {
    if (!cycle.stream().allMatch(LockGraph.Arc::isFirm) && ++doubtfulCycles > MAX_DOUBTFUL_CYCLES) {
      if (doubtfulCycles == MAX_DOUBTFUL_CYCLES + 1) {
        engine.budgets().ranOut("cycles through calls with many targets");
      }
      return null;
    }
    engine.count(FOUND, 1);
    RingSearch search = search(cycle);
    Ring ring = ringOf(search, cycle);
    if (ring == null) {
      engine.count(removedBy(search.decidedBy()), 1);
      return null;
    }
    Finding finding = witness.tell(ring, cycle);
    // Objects from different allocations make different nodes, but no different fault.
    Set<?> key =
        cycle.stream().anyMatch(arc -> hasManyInstances(arc.from().id()))
            ? cycle.stream().map(arc -> arc.from().id().family()).collect(Collectors.toSet())
            : finding.steps().map(Step::frame).collect(Collectors.toSet());
    Finding earlier = findings.get(key);
    if (earlier != null && earlier.confidence().compareTo(finding.confidence()) >= 0) {
      engine.count(GROUPED, 1);
      return earlier.confidence() == Confidence.LOW ? null : key;
    }
    findings.put(key, finding);
    return ring.certainty().isLow() ? null : key;
  }

  /**
   * What the refinements make of one cycle.
   *
   * @param confidence that of its finding, or null if it is ruled out
   */
  public record Verdict(@Nullable Confidence confidence, String reason) {
    public boolean isFirmerThan(Verdict other) {
      return confidence != null
          && (other.confidence == null || confidence.compareTo(other.confidence) > 0);
    }
  }

  /** Refines a cycle for its own sake. A ring of one class is given as the same arc twice. */
  public Verdict explain(List<LockGraph.Arc> cycle) {
    RingSearch search = search(cycle);
    Ring ring = ringOf(search, cycle);
    if (ring == null) {
      return new Verdict(null, search.why());
    }
    Finding finding = witness.tell(ring, cycle);
    return new Verdict(
        finding.confidence(),
        String.join(
            "; ", Stream.concat(Stream.of(finding.message()), finding.notes().stream()).toList()));
  }

  private RingSearch search(List<LockGraph.Arc> cycle) {
    return new RingSearch(
        engine, refinements, paths, cycle.stream().map(this::candidates).toList());
  }

  private @Nullable Ring ringOf(RingSearch search, List<LockGraph.Arc> cycle) {
    Ring ring = search.run();
    if (ring == null && cycle.get(0).equals(cycle.get(1))) {
      ring = longerRing(search.refutedByPaths(), cycle.get(0));
      ring = ring == null ? ringOfElements(cycle.get(0)) : ring;
    }
    if (ring == null && !search.isProof()) {
      engine.budgets().ranOut("calling contexts");
      ring = unconfirmed(cycle);
    }
    return ring;
  }

  /**
   * Two philosophers cannot close the ring of five forks, so more copies of one thread are tried.
   */
  private @Nullable Ring longerRing(List<List<Occurrence>> refuted, LockGraph.Arc arc) {
    LockId node = arc.from().id();
    long instances =
        node.place() == null || !engine.memory().pointsTo().isSingle(node.place().object())
            ? Long.MAX_VALUE
            : node.place().elements();
    for (Occurrence one :
        refuted.stream().map(pair -> pair.get(0)).distinct().limit(MAX_INSTANCES).toList()) {
      if (paths.isKnownInfeasible(one)
          || paths.isOrderedByAddress(one)
          || paths.check(List.of(one, one)) == Feasibility.Answer.ORDERED_BY_KEY) {
        continue;
      }
      List<Occurrence> peers =
          engine.parallelism().overlapsItself(one.thread())
              ? Collections.nCopies(MAX_INSTANCES, one)
              : candidates(arc).first(RingSearch.MAX_WIDTH).stream()
                  .filter(other -> other.trace().calls().equals(one.trace().calls()))
                  .toList();
      for (int size = 3;
          size <= Math.min(Math.min(instances, MAX_INSTANCES), peers.size());
          size++) {
        Feasibility.Answer answer = paths.check(peers.subList(0, size));
        if (!answer.isImpossible()) {
          return new Ring(peers.subList(0, size), Certainty.of(one).and(Certainty.of(answer)));
        }
      }
      if (instances > MAX_INSTANCES
          && engine.parallelism().overlapsItself(one.thread())
          && one.subject().path().base().is(Term.Kind.INDEX)
          && paths.canQueue(List.of(one, one, one))) {
        return new Ring(
            List.of(one, one),
            Certainty.of(one)
                .and(
                    Certainty.medium(
                        "no order is kept among these locks, though it takes more than "
                            + MAX_INSTANCES
                            + " threads like these to close the ring")));
      }
    }
    return null;
  }

  /** A ring of three or more elements of one array, each named by a constant. */
  private @Nullable Ring ringOfElements(LockGraph.Arc arc) {
    MustAlias sameness = new MustAlias(engine.terms());
    long elements =
        candidates(arc).first(2 * MAX_INSTANCES).stream()
            .map(one -> sameness.onlyPlace(one.holding()))
            .filter(Objects::nonNull)
            .distinct()
            .count();
    Ring ring = null;
    for (int size = 3; ring == null && size <= Math.min(elements, MAX_INSTANCES); size++) {
      ring = search(Collections.nCopies(size, arc)).run();
    }
    return ring;
  }

  private @Nullable Ring unconfirmed(List<LockGraph.Arc> cycle) {
    List<Occurrence> examples =
        cycle.stream().flatMap(arc -> candidates(arc).first(1).stream()).toList();
    return examples.size() < cycle.size()
        ? null
        : new Ring(
            examples,
            Certainty.low(
                "there were too many calling contexts to try; none of those tried can deadlock, these included"));
  }

  /** The cycles of one strongly connected component. */
  private final class Component implements Cycles.Visitor {
    private final List<Set<LockGraph.Node>> reported = new ArrayList<>();
    private final Set<LockGraph.Arc> blamed = new HashSet<>();
    private final Set<Set<?>> keys = new LinkedHashSet<>();
    private int omitted;
    private int longCycles;
    private long workAtFirstLong = -1;

    boolean isSpent() {
      return longCycles > MAX_LONG_CYCLES
          || (workAtFirstLong >= 0
              && engine.locking().contexts().work() - workAtFirstLong > MAX_LONG_WORK);
    }

    @Override
    public boolean mayContinue(List<LockGraph.Arc> path, LockGraph.Arc next) {
      if (path.isEmpty() || (next.to().equals(path.get(0).from()) && path.size() == 1)) {
        return !isSpent();
      }
      workAtFirstLong = workAtFirstLong < 0 ? engine.locking().contexts().work() : workAtFirstLong;
      if (isSpent()) {
        return false;
      }
      Set<LockGraph.Node> nodes =
          Stream.concat(path.stream().map(LockGraph.Arc::from), Stream.of(next.from(), next.to()))
              .collect(Collectors.toSet());
      // A longer cycle through the locks of a reported one, or through its odd edge, has the same
      // cause.
      return next.isFirm()
          && path.get(0).isFirm()
          && !blamed.contains(next)
          && !blamed.contains(path.get(0))
          && reported.stream().noneMatch(nodes::containsAll)
          && successions.computeIfAbsent(
              List.of(path.get(path.size() - 1), next),
              pair -> mayFollow(pair.get(0), pair.get(1)));
    }

    @Override
    public boolean visit(List<LockGraph.Arc> cycle) {
      if (keys.size() >= MAX_PER_COMPONENT) {
        omitted += cycle.size() == 2 ? 1 : 0;
        return cycle.size() == 2;
      }
      Set<?> key = refine(cycle);
      if (key != null) {
        keys.add(key);
        reported.add(cycle.stream().map(LockGraph.Arc::from).collect(Collectors.toSet()));
        LockGraph.Arc rarest = cycle.get(CycleWitness.rarest(cycle));
        if (cycle.stream()
            .allMatch(arc -> arc.equals(rarest) || arc.places() > 2 * rarest.places())) {
          blamed.add(rarest);
        }
      }
      return (cycle.size() == 2 || ++longCycles <= MAX_LONG_CYCLES) && !engine.budgets().timeIsUp();
    }

    void noteOmitted(int locks) {
      if (keys.size() >= MAX_PER_COMPONENT) {
        engine.budgets().ranOut("findings among one group of locks");
        Set<?> last = List.copyOf(keys).get(keys.size() - 1);
        findings.computeIfPresent(
            last,
            (key, finding) ->
                finding.withNote(
                    "the search among these "
                        + locks
                        + " locks stopped after "
                        + MAX_PER_COMPONENT
                        + " findings; "
                        + omitted
                        + " more pairs of them are taken in both orders"));
      }
    }
  }

  private boolean mayFollow(LockGraph.Arc first, LockGraph.Arc second) {
    return IntStream.of(PAIR_WIDTHS)
        .anyMatch(
            width -> {
              List<Occurrence> waiters =
                  candidates(first).first(width).stream()
                      .filter(one -> passes(List.of(one)))
                      .toList();
              return !waiters.isEmpty()
                  && candidates(second).first(width).stream()
                      .anyMatch(
                          holder ->
                              passes(List.of(holder))
                                  && waiters.stream()
                                      .anyMatch(waiter -> passes(List.of(waiter, holder))));
            });
  }

  /** Whether part of a ring passes the refinements that need no solver, with some confidence. */
  private boolean passes(List<Occurrence> line) {
    return refinements.subList(0, refinements.size() - 1).stream()
        .allMatch(
            refinement -> {
              Certainty verdict = refinement.judge(line, false);
              return verdict != null && !verdict.isLow();
            });
  }
}
