package dev.unknot.report;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.report.view.Diagram;
import dev.unknot.report.view.Topic;
import dev.unknot.rules.finding.Listing;
import java.io.IOException;
import java.io.Writer;

/** The forms that a view of a program can take. */
public enum TopicFormat {
  TEXT,
  JSON,
  DOT;

  /** Leaves {@code out} open. Only a {@link Topic} can be written as DOT. */
  public void write(Listing topic, Sources sources, Writer out) throws IOException {
    switch (this) {
      case TEXT -> {
        for (String line :
            topic.text(frame -> frame.file().isEmpty() ? frame.function() : sources.place(frame))) {
          out.write(Printable.of(line) + "\n");
        }
      }
      case JSON -> new RecordJson(sources).writeIndented(topic, out);
      case DOT -> writeDot(((Topic) topic).diagram(), sources, out);
    }
  }

  private static void writeDot(Diagram diagram, Sources sources, Writer out) throws IOException {
    out.write("digraph unknot {\n");
    for (int i = 0; i < diagram.nodes().size(); i++) {
      Diagram.Node node = diagram.nodes().get(i);
      String shape =
          switch (node.kind()) {
            case TERMINAL -> "ellipse";
            case BRANCH -> "hexagon";
            default -> "box";
          };
      Frame at = node.at();
      String place = at == null || at.file().isEmpty() ? "" : "\\n" + escape(sources.place(at));
      out.write(
          "  n" + i + " [shape=" + shape + ", label=\"" + escape(node.label()) + place + "\"];\n");
    }
    for (Diagram.Edge edge : diagram.edges()) {
      String style =
          switch (edge.style()) {
            case PLAIN -> "";
            case DOUBTFUL -> ", style=dashed";
            case FAULTY -> ", color=red, penwidth=2";
          };
      out.write(
          "  n"
              + edge.from()
              + " -> n"
              + edge.to()
              + " [label=\""
              + escape(edge.label())
              + "\""
              + style
              + "];\n");
    }
    out.write("}\n");
  }

  /** Graphviz reads both backslash escapes and HTML entities in a label. */
  private static String escape(String text) {
    return Printable.of(text).replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;");
  }
}
