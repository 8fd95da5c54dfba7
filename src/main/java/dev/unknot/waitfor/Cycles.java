package dev.unknot.waitfor;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jgrapht.Graph;
import org.jgrapht.alg.connectivity.GabowStrongConnectivityInspector;

/** Lists the simple cycles of one strongly connected component, shortest first, under a budget. */
public final class Cycles {
  /** What the search needs to know from its user. */
  public interface Visitor {
    /** Whether any cycle that is still of interest can go from one arc straight on to another. */
    boolean mayContinue(List<Arc> path, Arc next);

    /** Takes a cycle, and says whether to go on. */
    boolean visit(List<Arc> cycle);
  }

  private final Graph<Resource, Arc> graph;
  private final Set<Resource> nodes;
  private final Resource.Kind kind;
  private final Budgets budgets;
  private final Map<Resource, Map<Resource, Integer>> distances = new HashMap<>();
  private int steps;
  private boolean stopped;
  private boolean longerExist;

  private Cycles(
      Graph<Resource, Arc> graph, Set<Resource> nodes, Resource.Kind kind, Budgets budgets) {
    this.graph = graph;
    this.nodes = nodes;
    this.kind = kind;
    this.budgets = budgets;
  }

  /** For each component, the cycles through two or more nodes of which one is of a kind. */
  public static List<Cycles> in(Graph<Resource, Arc> graph, Resource.Kind kind, Budgets budgets) {
    return new GabowStrongConnectivityInspector<>(graph)
        .stronglyConnectedSets().stream()
            .filter(nodes -> nodes.size() > 1)
            .map(nodes -> new Cycles(graph, nodes, kind, budgets))
            .toList();
  }

  public int nodes() {
    return nodes.size();
  }

  public void visit(Visitor visitor) {
    List<Resource> starts =
        nodes.stream()
            .filter(node -> node.is(kind))
            .sorted(Comparator.comparingInt(Resource::index))
            .toList();
    longerExist = true;
    for (int length = 2; length <= nodes.size() && longerExist && !stopped; length++) {
      longerExist = false;
      for (int i = 0; i < starts.size() && !stopped; i++) {
        extend(starts.get(i), new ArrayList<>(), length, visitor);
      }
    }
  }

  /** Each cycle is listed once, from its lowest node of the kind. */
  private void extend(Resource start, List<Arc> path, int length, Visitor visitor) {
    budgets.requireTime();
    Map<Resource, Integer> home = distances.computeIfAbsent(start, this::distancesTo);
    Resource at = path.isEmpty() ? start : path.get(path.size() - 1).to();
    for (Arc arc : graph.outgoingEdgesOf(at)) {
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
      stopped = stopped || !budgets.allows(Budget.CYCLE_STEPS, ++steps);
      if (stopped) {
        return;
      }
      if (visitor.mayContinue(path, arc)) {
        path.add(arc);
        if (distance == 0) {
          stopped = !visitor.visit(List.copyOf(path));
        } else {
          extend(start, path, length, visitor);
        }
        path.remove(path.size() - 1);
      }
    }
  }

  private Map<Resource, Integer> distancesTo(Resource start) {
    Map<Resource, Integer> found = new HashMap<>(Map.of(start, 0));
    Deque<Resource> work = new ArrayDeque<>(List.of(start));
    for (Resource node = work.poll(); node != null; node = work.poll()) {
      int distance = requireNonNull(found.get(node)) + 1;
      for (Arc arc : graph.incomingEdgesOf(node)) {
        Resource from = arc.from();
        if (nodes.contains(from)
            && (!from.is(kind) || from.index() > start.index())
            && found.putIfAbsent(from, distance) == null) {
          work.add(from);
        }
      }
    }
    return found;
  }
}
