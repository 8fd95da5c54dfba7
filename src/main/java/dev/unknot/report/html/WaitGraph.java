package dev.unknot.report.html;

import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.report.TextReport;
import dev.unknot.report.Words;
import dev.unknot.report.view.Diagram;
import dev.unknot.rules.finding.Finding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Draws a finding: each thread, and what it holds and waits for. */
final class WaitGraph {
  private WaitGraph() {}

  static Diagram of(Finding finding) {
    List<String> names = Words.threadNames(finding.witness());
    List<Diagram.Node> nodes = new ArrayList<>();
    List<Diagram.Edge> edges = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      nodes.add(
          new Diagram.Node(
              names.get(i), Diagram.Kind.TERMINAL, finding.witness().get(i).startedAt()));
    }
    Map<Object, Integer> subjects = new HashMap<>();
    for (int i = 0; i < names.size(); i++) {
      for (Step step : finding.witness().get(i).steps()) {
        int subject =
            step.action() == Step.Action.JOINS
                ? (i + 1) % names.size()
                : subjects.computeIfAbsent(key(finding, i, step), unused -> nodes.size());
        if (subject == nodes.size()) {
          nodes.add(new Diagram.Node(step.subject(), Diagram.Kind.LOCK, step.frame()));
        }
        edges.add(
            switch (step.action()) {
              case HOLDS -> new Diagram.Edge(subject, i, "held by", Diagram.Style.PLAIN);
              case WAKES -> new Diagram.Edge(subject, i, "needs", Diagram.Style.DOUBTFUL);
              default -> new Diagram.Edge(i, subject, TextReport.verb(step), Diagram.Style.FAULTY);
            });
      }
    }
    return new Diagram(nodes, edges);
  }

  /**
   * Threads can have different names for one object, and one name for two, so its place in the ring
   * tells which it is.
   */
  private static Object key(Finding finding, int thread, Step step) {
    // Queued writers come after the ring, and are told as one wait that no join leads to.
    int ring =
        (int)
            IntStream.range(0, finding.witness().size())
                .filter(i -> finding.witness().get(i).steps().size() > 1 || isJoined(finding, i))
                .count();
    boolean owes = step.action() == Step.Action.HOLDS || step.action() == Step.Action.WAKES;
    return switch (finding.rule()) {
      case DOUBLE_LOCK -> 0;
      case LOCK_ORDER_CYCLE, JOIN_DEADLOCK, WAIT_DEADLOCK ->
          thread >= ring ? step.subject() : (Object) ((thread + (owes ? 0 : 1)) % ring);
      default -> step.subject();
    };
  }

  private static boolean isJoined(Finding finding, int thread) {
    List<Story> all = finding.witness();
    return all.get(Math.floorMod(thread - 1, all.size())).steps().stream()
        .anyMatch(step -> step.action() == Step.Action.JOINS);
  }
}
