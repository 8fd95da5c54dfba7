package dev.unknot.report.view;

import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.model.LockKind;
import dev.unknot.model.Spelling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The order that the code follows: which lock is waited for while which is held. */
public record LockOrder(List<Lock> locks, List<Nesting> edges, List<Cycle> cycles)
    implements Topic {
  /**
   * A lock, or all those of one class.
   *
   * @param level how deep it lies in the order, from 1. The locks of a cycle share a level
   */
  public record Lock(String name, int level, List<LockKind> kinds) {}

  /**
   * That {@code to} is waited for under {@code from}, with an example.
   *
   * @param places how many acquisitions of {@code from} lead to it
   * @param certain false if every example found rests on guesses
   */
  public record Nesting(
      String from, String to, int places, boolean certain, Frame heldAt, Frame takenAt) {}

  /** A cycle, with the confidence of its finding or the reason why it has none. */
  public record Cycle(List<String> locks, @Nullable Confidence confidence, String reason) {}

  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Lock lock : locks) {
      lines.add(
          lock.level
              + "  "
              + lock.name
              + lock.kinds.stream()
                  .map(kind -> ", " + Spelling.of(kind))
                  .collect(Collectors.joining()));
      for (Nesting edge : edges) {
        if (edge.from.equals(lock.name)) {
          lines.add(
              "     "
                  + (edge.certain ? "then " : "perhaps ")
                  + (edge.to.equals(edge.from) ? "another " : "")
                  + edge.to
                  + ": held at "
                  + place.apply(edge.heldAt)
                  + ", taken at "
                  + place.apply(edge.takenAt)
                  + (edge.places > 1 ? " (" + edge.places + " places)" : ""));
        }
      }
    }
    for (Cycle cycle : cycles) {
      lines.add("");
      lines.add("cycle " + String.join(" -> ", cycle.locks) + " -> " + cycle.locks.get(0));
      lines.add(
          (cycle.confidence == null
                  ? "  ruled out: "
                  : "  possible, at " + Spelling.of(cycle.confidence) + " confidence: ")
              + cycle.reason);
    }
    return lines.isEmpty() ? List.of("No locks.") : lines;
  }

  @Override
  public Diagram diagram() {
    Diagram.Builder diagram = new Diagram.Builder();
    locks.forEach(lock -> diagram.node(lock.name, Diagram.Kind.LOCK, null));
    for (Nesting edge : edges) {
      diagram.edge(
          diagram.node(edge.from, Diagram.Kind.LOCK, null),
          diagram.node(edge.to, Diagram.Kind.LOCK, null),
          "",
          isFaulty(edge)
              ? Diagram.Style.FAULTY
              : edge.certain ? Diagram.Style.PLAIN : Diagram.Style.DOUBTFUL);
    }
    return diagram.build();
  }

  /** The same order with fewer edges: none that is a guess, or that a chain of others implies. */
  public LockOrder outline() {
    List<Nesting> kept =
        new ArrayList<>(edges.stream().filter(edge -> edge.certain || isFaulty(edge)).toList());
    for (Nesting edge : kept.stream().sorted(Comparator.comparingInt(Nesting::places)).toList()) {
      if (!isFaulty(edge) && !edge.from.equals(edge.to) && isImplied(edge, kept)) {
        kept.remove(edge);
      }
    }
    return new LockOrder(locks, kept, cycles);
  }

  private static boolean isImplied(Nesting edge, List<Nesting> edges) {
    Set<String> reached = new HashSet<>(Set.of(edge.from));
    for (boolean grows = true; grows && !reached.contains(edge.to); ) {
      grows =
          reached.addAll(
              edges.stream()
                  .filter(other -> reached.contains(other.from) && !other.equals(edge))
                  .map(Nesting::to)
                  .toList());
    }
    return reached.contains(edge.to);
  }

  private boolean isFaulty(Nesting edge) {
    return cycles.stream()
        .filter(cycle -> cycle.confidence != null && cycle.confidence != Confidence.LOW)
        .map(Cycle::locks)
        .anyMatch(
            ring ->
                ring.contains(edge.from)
                    && ring.get((ring.indexOf(edge.from) + 1) % ring.size()).equals(edge.to));
  }
}
