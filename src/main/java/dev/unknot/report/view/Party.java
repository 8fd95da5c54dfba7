package dev.unknot.report.view;

import dev.unknot.evidence.witness.Frame;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A thread's part in a location or queue, with one place where it plays it.
 *
 * @param values the constants that it sends, with {@code ?} for any other value
 */
public record Party(String thread, Frame at, List<String> values) {
  static String list(List<Party> parties, Function<Frame, String> place) {
    return parties.stream()
        .map(
            party ->
                party.thread
                    + " at "
                    + place.apply(party.at)
                    + (party.values.isEmpty() ? "" : ": " + String.join(" | ", party.values)))
        .collect(Collectors.joining(", "));
  }

  /** Adds arrows from the threads that give to a node, and on to those that take. */
  static void connect(
      Diagram.Builder diagram, List<Party> givers, String name, List<Party> takers) {
    int node = diagram.node(name, Diagram.Kind.DATA, null);
    for (Party giver : givers) {
      diagram.edge(
          diagram.node("thread " + giver.thread, Diagram.Kind.TERMINAL, null),
          node,
          String.join(" | ", giver.values),
          Diagram.Style.PLAIN);
    }
    takers.forEach(
        taker ->
            diagram.edge(
                node,
                diagram.node("thread " + taker.thread, Diagram.Kind.TERMINAL, null),
                "",
                Diagram.Style.PLAIN));
  }
}
