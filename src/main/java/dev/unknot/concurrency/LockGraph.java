package dev.unknot.concurrency;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jgrapht.Graph;
import org.jgrapht.graph.DefaultDirectedGraph;
import org.jspecify.annotations.Nullable;

/**
 * Which lock is acquired while which is held, whatever the calling context. A node is one place
 * where all of a class's objects are known and few, and the whole class otherwise.
 */
public final class LockGraph {
  /** A class with more places than this is one node. */
  private static final int MAX_PLACES = 48;

  /**
   * So many calls below a lock, wrappers included, code shows the order that its authors intend.
   */
  private static final int NEAR = 3;

  /** A node, numbered in the order of the code. */
  public record Node(int index, LockId id) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Node node && index == node.index;
    }

    @Override
    public int hashCode() {
      return index;
    }
  }

  /** All the edges from one node to another. */
  public static final class Arc {
    private final Node from;
    private final Node to;
    private final List<LockDependency> edges = new ArrayList<>();
    private final Set<Site> places = new HashSet<>();
    private boolean firm;

    private Arc(Node from, Node to) {
      this.from = from;
      this.to = to;
    }

    public Node from() {
      return from;
    }

    public Node to() {
      return to;
    }

    /** Whether some edge needs no call that may reach many functions. */
    public boolean isFirm() {
      return firm;
    }

    /** How many acquisitions are evidently meant to be followed by the other. */
    public int places() {
      return places.size();
    }

    public List<LockDependency> edges() {
      return Collections.unmodifiableList(edges);
    }
  }

  private final Graph<Node, Arc> graph = new DefaultDirectedGraph<>(null, null, false);
  private final Map<LockClass, Set<LockId>> members = new HashMap<>();
  private final Map<LockId, Node> nodes = new HashMap<>();

  LockGraph(List<LockDependency> edges, Locks locks, Predicate<LockDependency> firm) {
    for (LockDependency edge : edges) {
      for (Term path : List.of(edge.held().path(), edge.source().subject())) {
        locks
            .inAnyContext(path)
            .forEach(
                id ->
                    members.computeIfAbsent(id.family(), unused -> new LinkedHashSet<>()).add(id));
      }
    }
    for (LockDependency edge : edges) {
      List<Node> targets = nodesOf(locks.inAnyContext(edge.source().subject()));
      for (Node from : nodesOf(locks.inAnyContext(edge.held().path()))) {
        for (Node to : targets) {
          Arc arc = graph.getEdge(from, to);
          if (arc == null) {
            arc = new Arc(from, to);
            graph.addEdge(from, to, arc);
          }
          arc.edges.add(edge);
          arc.firm |= firm.test(edge);
          if (firm.test(edge) && edge.source().depth() <= NEAR) {
            arc.places.add(edge.held().call().site());
          }
        }
      }
    }
  }

  private List<Node> nodesOf(List<LockId> ids) {
    return ids.stream().map(this::node).distinct().toList();
  }

  private Node node(LockId id) {
    Node node = nodes.get(id);
    if (node == null) {
      LockId merged = representative(id);
      node = nodes.get(merged);
      if (node == null) {
        node = new Node(graph.vertexSet().size(), merged);
        graph.addVertex(node);
        nodes.put(merged, node);
      }
      nodes.put(id, node);
    }
    return node;
  }

  /** The widest place that overlaps this one, such as the array for one of its elements. */
  private LockId representative(LockId id) {
    Set<LockId> family = requireNonNull(members.get(id.family()));
    if (family.size() > MAX_PLACES || family.stream().anyMatch(member -> member.place() == null)) {
      return new LockId(id.family(), null);
    }
    return family.stream()
        .filter(id::mayAlias)
        .max(Comparator.comparingLong(member -> requireNonNull(member.place()).span()))
        .orElse(id);
  }

  public Graph<Node, Arc> graph() {
    return graph;
  }
}
