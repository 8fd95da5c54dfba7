package dev.unknot.rules.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.refinement.Refiner;
import dev.unknot.evidence.refinement.Ring;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Place;
import dev.unknot.rules.Check;
import dev.unknot.rules.finding.Finding;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Cycles;
import dev.unknot.waitfor.Resource;
import dev.unknot.waitfor.WaitForGraph;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jspecify.annotations.Nullable;

/** Reports the rings of two or more threads that wait only for locks, one for each cause. */
public final class LockOrderRule implements Check {
  /**
   * What the refinements make of one cycle.
   *
   * @param confidence that of its finding, or null if it is ruled out
   */
  public record Explanation(@Nullable Confidence confidence, String reason) {
    public boolean isFirmerThan(Explanation other) {
      return confidence != null
          && (other.confidence == null || confidence.compareTo(other.confidence) > 0);
    }
  }

  private final WaitForGraph graph;
  private final Refiner refiner;
  private final Memory memory;
  private final CycleWording wording;
  private final Map<Set<?>, Finding> findings = new LinkedHashMap<>();
  private int doubtful;
  private long grouped;

  public LockOrderRule(WaitForGraph graph, Refiner refiner, Narrator narrator, Terms terms) {
    this.graph = graph;
    this.refiner = refiner;
    memory = terms.memory();
    wording = new CycleWording(refiner, narrator, terms);
  }

  @Override
  public void run() {
    Graph<Resource, Arc> locks = graph.upTo(Resource.Kind.LOCK);
    locks.edgeSet().stream()
        .filter(arc -> arc.from().equals(arc.to()) && hasManyInstances(arc))
        .forEach(arc -> check(List.of(arc, arc)));
    for (Cycles cycles : Cycles.in(locks, Resource.Kind.LOCK, memory.budgets())) {
      Component component = new Component();
      refiner.search(cycles, component);
      component.noteOmitted(cycles.nodes());
    }
  }

  /**
   * A loop over locks of several classes closes one cycle for each, and they all read alike. Locks
   * that only a trace tells apart can give one ring from either end.
   */
  @Override
  public List<Finding> findings() {
    Set<Object> seen = new HashSet<>();
    return findings.values().stream()
        .filter(
            finding ->
                seen.add(List.of(finding.confidence(), finding.message(), finding.location())))
        .filter(finding -> seen.add(List.of(finding.confidence(), stepsOf(finding))))
        .toList();
  }

  @Override
  public Map<String, Long> counts() {
    return Map.of("cycles grouped with a reported one", grouped);
  }

  private static Set<?> stepsOf(Finding finding) {
    return finding
        .steps()
        .map(step -> List.of(step.action(), step.subject(), step.stack()))
        .collect(Collectors.toSet());
  }

  private boolean hasManyInstances(Arc arc) {
    Place place = arc.from().id().place();
    return place == null || place.stride() != 0 || !memory.pointsTo().isSingle(place.object());
  }

  /** Refines a cycle, and returns the key of its finding if that is not of low confidence. */
  private @Nullable Set<?> check(List<Arc> cycle) {
    Ring ring =
        cycle.stream().allMatch(Arc::isFirm)
                || memory.budgets().allows(Budget.DOUBTFUL_CYCLES, ++doubtful)
            ? refiner.refine(cycle).ring()
            : null;
    if (ring == null) {
      return null;
    }
    // Baselines know a cycle by the first ring that is found for it.
    Finding first = wording.tell(ring, cycle);
    Finding finding =
        wording.tell(refiner.withOwnThreads(cycle, ring), cycle).withIdentity(first.identity());
    // Objects from different allocations make different nodes, but no different fault.
    Set<?> key =
        cycle.stream().anyMatch(this::hasManyInstances)
            ? cycle.stream().map(arc -> arc.from().id().family()).collect(Collectors.toSet())
            : first.steps().map(Step::frame).collect(Collectors.toSet());
    Finding kept =
        findings.merge(
            key,
            finding,
            (earlier, later) -> {
              boolean firmer = later.confidence().compareTo(earlier.confidence()) > 0;
              grouped += firmer ? 0 : 1;
              return firmer ? later : earlier;
            });
    return requireNonNull(kept).confidence() == Confidence.LOW ? null : key;
  }

  /** Refines a cycle for its own sake. A ring of one class is given as the same arc twice. */
  public Explanation explain(List<Arc> cycle) {
    Refiner.Outcome outcome = refiner.refine(cycle);
    Ring ring = outcome.ring();
    if (ring == null) {
      return new Explanation(null, outcome.reason());
    }
    Finding finding = wording.tell(ring, cycle);
    return new Explanation(
        finding.confidence(),
        Stream.concat(Stream.of(finding.message()), finding.caveats())
            .collect(Collectors.joining("; ")));
  }

  /** The cycles of one strongly connected component. */
  private final class Component implements Cycles.Visitor {
    private final List<Set<Resource>> reported = new ArrayList<>();
    private final Set<Arc> blamed = new HashSet<>();
    private final Set<Set<?>> keys = new LinkedHashSet<>();
    private int omitted;

    /**
     * A longer cycle through the locks of a reported one, or through its odd edge, has the same
     * cause.
     */
    @Override
    public boolean mayContinue(List<Arc> path, Arc next) {
      Set<Resource> nodes =
          Stream.concat(path.stream().map(Arc::from), Stream.of(next.from(), next.to()))
              .collect(Collectors.toSet());
      return !blamed.contains(next)
          && !blamed.contains(path.get(0))
          && reported.stream().noneMatch(nodes::containsAll);
    }

    @Override
    public boolean visit(List<Arc> cycle) {
      if (keys.size() >= Budget.GROUP_FINDINGS.size()) {
        omitted += cycle.size() == 2 ? 1 : 0;
        return cycle.size() == 2;
      }
      Set<?> key = check(cycle);
      if (key != null) {
        keys.add(key);
        reported.add(cycle.stream().map(Arc::from).collect(Collectors.toSet()));
        Arc rarest = cycle.get(CycleWording.rarest(cycle));
        if (cycle.stream()
            .allMatch(arc -> arc.equals(rarest) || arc.places() > 2 * rarest.places())) {
          blamed.add(rarest);
        }
      }
      return true;
    }

    void noteOmitted(int locks) {
      if (!memory.budgets().allows(Budget.GROUP_FINDINGS, keys.size() + 1L)) {
        findings.computeIfPresent(
            List.copyOf(keys).get(keys.size() - 1),
            (key, finding) ->
                finding.withNote(
                    "the search among these "
                        + locks
                        + " locks stopped after "
                        + keys.size()
                        + " findings; "
                        + omitted
                        + " more pairs of them are taken in both orders"));
      }
    }
  }
}
