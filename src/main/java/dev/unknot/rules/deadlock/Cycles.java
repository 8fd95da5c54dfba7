package dev.unknot.rules.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.LockGraph;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jgrapht.Graph;

/** Lists the simple cycles of one strongly connected component, shortest first, under a budget. */
final class Cycles {
  /** A dense component has more cycles than can be listed; its short ones show its faults. */
  private static final int MAX_STEPS = 300_000;

  /** What the search needs to know from its user. */
  interface Visitor {
    /** Whether any cycle that is still of interest can go from one arc straight on to another. */
    boolean mayContinue(List<LockGraph.Arc> path, LockGraph.Arc next);

    /** Takes a cycle, and says whether to go on. */
    boolean visit(List<LockGraph.Arc> cycle);
  }

  private final Graph<LockGraph.Node, LockGraph.Arc> graph;
  private final List<LockGraph.Node> nodes;
  private final Visitor visitor;
  private final Map<LockGraph.Node, Map<LockGraph.Node, Integer>> distances = new HashMap<>();
  private int steps;
  private boolean stopped;
  private boolean longerExist;

  Cycles(
      Graph<LockGraph.Node, LockGraph.Arc> graph, Set<LockGraph.Node> component, Visitor visitor) {
    this.graph = graph;
    this.visitor = visitor;
    nodes = component.stream().sorted(Comparator.comparingInt(LockGraph.Node::index)).toList();
  }

  /** Visits the cycles of two or more nodes, and says whether the budget covered them all. */
  boolean run() {
    longerExist = true;
    for (int length = 2; length <= nodes.size() && longerExist && !stopped; length++) {
      longerExist = false;
      for (LockGraph.Node start : nodes) {
        extend(start, new ArrayList<>(), length);
      }
    }
    return steps <= MAX_STEPS;
  }

  /** Each cycle is listed once, from its lowest node. */
  private void extend(LockGraph.Node start, List<LockGraph.Arc> path, int length) {
    Map<LockGraph.Node, Integer> home = distances.computeIfAbsent(start, this::distancesTo);
    LockGraph.Node at = path.isEmpty() ? start : path.get(path.size() - 1).to();
    for (LockGraph.Arc arc : graph.outgoingEdgesOf(at)) {
      Integer distance = home.get(arc.to());
      if (distance == null
          || arc.to().equals(at)
          || (distance == 0 && path.size() + 1 != length)
          || path.stream().anyMatch(earlier -> earlier.to().equals(arc.to()))) {
        continue;
      }
      if (path.size() + 1 + distance > length) {
        longerExist = true;
        continue;
      }
      stopped |= ++steps > MAX_STEPS;
      if (stopped) {
        return;
      }
      if (visitor.mayContinue(path, arc)) {
        path.add(arc);
        if (distance == 0) {
          stopped |= !visitor.visit(List.copyOf(path));
        } else {
          extend(start, path, length);
        }
        path.remove(path.size() - 1);
      }
    }
  }

  private Map<LockGraph.Node, Integer> distancesTo(LockGraph.Node start) {
    Set<LockGraph.Node> allowed = Set.copyOf(nodes.subList(nodes.indexOf(start), nodes.size()));
    Map<LockGraph.Node, Integer> found = new HashMap<>(Map.of(start, 0));
    Deque<LockGraph.Node> work = new ArrayDeque<>(List.of(start));
    for (LockGraph.Node node = work.poll(); node != null; node = work.poll()) {
      int distance = requireNonNull(found.get(node)) + 1;
      for (LockGraph.Arc arc : graph.incomingEdgesOf(node)) {
        if (allowed.contains(arc.from()) && found.putIfAbsent(arc.from(), distance) == null) {
          work.add(arc.from());
        }
      }
    }
    return found;
  }
}
