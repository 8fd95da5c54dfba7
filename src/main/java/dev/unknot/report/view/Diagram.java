package dev.unknot.report.view;

import static java.util.Objects.requireNonNull;

import dev.unknot.evidence.witness.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A graph to draw. */
public record Diagram(List<Node> nodes, List<Edge> edges) {
  /** What a node stands for, which decides how it is drawn. */
  public enum Kind {
    /** A thread, or the start or end of a function. */
    TERMINAL,
    BRANCH,
    CALL,
    LOCK,
    UNLOCK,
    /** A wait, a wake, a spawn, a join or a message. */
    SIGNAL,
    DATA
  }

  /**
   * One box.
   *
   * @param flow the function whose graph goes on from here
   */
  public record Node(String label, Kind kind, @Nullable Frame at, @Nullable Integer flow) {
    public Node(String label, Kind kind, @Nullable Frame at) {
      this(label, kind, at, null);
    }
  }

  /** How an edge is drawn. */
  public enum Style {
    PLAIN,
    DOUBTFUL,
    FAULTY
  }

  /** An arrow between the nodes at two positions. */
  public record Edge(int from, int to, String label, Style style) {}

  /** Collects a diagram whose nodes are told apart by their labels. */
  public static final class Builder {
    private final Map<String, Integer> positions = new HashMap<>();
    private final List<Node> nodes = new ArrayList<>();
    private final Set<Edge> edges = new LinkedHashSet<>();

    public int node(String label, Kind kind, @Nullable Frame at) {
      if (positions.putIfAbsent(label, nodes.size()) == null) {
        nodes.add(new Node(label, kind, at));
      }
      return requireNonNull(positions.get(label));
    }

    public void edge(int from, int to, String label, Style style) {
      edges.add(new Edge(from, to, label, style));
    }

    public Diagram build() {
      return new Diagram(List.copyOf(nodes), List.copyOf(edges));
    }
  }
}
