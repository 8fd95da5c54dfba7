package dev.unknot.report.html;

import dev.unknot.report.Printable;
import dev.unknot.report.view.Diagram;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.eclipse.elk.alg.layered.LayeredLayoutProvider;
import org.eclipse.elk.alg.layered.options.CycleBreakingStrategy;
import org.eclipse.elk.alg.layered.options.LayeredOptions;
import org.eclipse.elk.core.data.LayoutMetaDataService;
import org.eclipse.elk.core.options.Direction;
import org.eclipse.elk.core.options.EdgeRouting;
import org.eclipse.elk.core.util.NullElkProgressMonitor;
import org.eclipse.elk.graph.ElkEdge;
import org.eclipse.elk.graph.ElkEdgeSection;
import org.eclipse.elk.graph.ElkLabel;
import org.eclipse.elk.graph.ElkNode;
import org.eclipse.elk.graph.ElkShape;
import org.eclipse.elk.graph.util.ElkGraphUtil;

/** A diagram that ELK has laid out, in pixels. */
public record Drawing(int width, int height, List<Box> boxes, List<Arrow> arrows) {
  /** Labels are in a 12-pixel monospaced font. */
  private static final double LETTER = 7.3;

  private static final int MAX_LETTERS = 44;

  /** A node, with the text that fits it, and its x, y, width and height. */
  public record Box(Diagram.Node node, String text, List<Integer> bounds) {}

  /** An edge, with the x and y of each point in turn, and the bounds of its label. */
  public record Arrow(Diagram.Edge edge, List<Integer> points, List<Integer> label) {}

  static Drawing downwards(Diagram diagram) {
    return of(diagram, Direction.DOWN);
  }

  static Drawing rightwards(Diagram diagram) {
    return of(diagram, Direction.RIGHT);
  }

  private static Drawing of(Diagram diagram, Direction direction) {
    LayoutMetaDataService.getInstance(); // This registers the options' default values.
    ElkNode graph = ElkGraphUtil.createGraph();
    graph.setProperty(LayeredOptions.DIRECTION, direction);
    graph.setProperty(
        LayeredOptions.EDGE_ROUTING,
        direction == Direction.DOWN ? EdgeRouting.ORTHOGONAL : EdgeRouting.POLYLINE);
    graph.setProperty(
        LayeredOptions.SPACING_NODE_NODE_BETWEEN_LAYERS, direction == Direction.DOWN ? 14.0 : 36.0);
    graph.setProperty(LayeredOptions.SPACING_NODE_NODE, 14.0);
    graph.setProperty(LayeredOptions.CYCLE_BREAKING_STRATEGY, CycleBreakingStrategy.DEPTH_FIRST);
    graph.setProperty(LayeredOptions.THOROUGHNESS, 1);
    graph.setProperty(LayeredOptions.ASPECT_RATIO, 3.0);
    List<ElkNode> nodes = new ArrayList<>();
    for (Diagram.Node node : diagram.nodes()) {
      ElkNode box = ElkGraphUtil.createNode(graph);
      box.setDimensions(shorten(node.label()).length() * LETTER + 22, 26);
      nodes.add(box);
    }
    List<ElkEdge> edges = new ArrayList<>();
    for (Diagram.Edge edge : diagram.edges()) {
      ElkEdge arrow = ElkGraphUtil.createSimpleEdge(nodes.get(edge.from()), nodes.get(edge.to()));
      if (!edge.label().isEmpty()) {
        ElkGraphUtil.createLabel(edge.label(), arrow)
            .setDimensions(Printable.of(edge.label()).length() * LETTER + 4, 14);
      }
      edges.add(arrow);
    }
    new LayeredLayoutProvider().layout(graph, new NullElkProgressMonitor());
    return new Drawing(
        (int) graph.getWidth() + 1,
        (int) graph.getHeight() + 1,
        IntStream.range(0, nodes.size())
            .mapToObj(
                i ->
                    new Box(
                        diagram.nodes().get(i),
                        shorten(diagram.nodes().get(i).label()),
                        bounds(nodes.get(i))))
            .toList(),
        IntStream.range(0, edges.size())
            .mapToObj(i -> arrow(diagram.edges().get(i), edges.get(i)))
            .toList());
  }

  private static String shorten(String label) {
    String text = Printable.of(label);
    return text.length() <= MAX_LETTERS ? text : text.substring(0, MAX_LETTERS - 3) + "...";
  }

  private static List<Integer> bounds(ElkShape shape) {
    return List.of(
        (int) shape.getX(), (int) shape.getY(), (int) shape.getWidth(), (int) shape.getHeight());
  }

  private static Arrow arrow(Diagram.Edge edge, ElkEdge routed) {
    ElkEdgeSection section = routed.getSections().get(0);
    List<Integer> points =
        new ArrayList<>(List.of((int) section.getStartX(), (int) section.getStartY()));
    section
        .getBendPoints()
        .forEach(bend -> points.addAll(List.of((int) bend.getX(), (int) bend.getY())));
    points.addAll(List.of((int) section.getEndX(), (int) section.getEndY()));
    List<ElkLabel> labels = routed.getLabels();
    return new Arrow(edge, points, labels.isEmpty() ? List.of() : bounds(labels.get(0)));
  }
}
