package dev.unknot.report.view;

import dev.unknot.concurrency.access.SharedData;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.report.view.flow.FlowGraphs;
import dev.unknot.rules.Engine;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Every view of one program, for the HTML report.
 *
 * @param shared null unless the race rule is on
 * @param flows the graph of each function that threads run, by its number
 */
public record Overview(
    ThreadTree threads,
    LockOrder locks,
    @Nullable SharedView shared,
    QueueView queues,
    Map<Integer, Flow> flows) {
  /** A function's graph, and the functions that its calls and spawns lead on to. */
  public record Flow(Diagram diagram, List<Integer> callees) {}

  public static Overview of(Engine engine, Supplier<SharedData> data, boolean withAccesses) {
    Map<Site, Diagram.Node> events = new HashMap<>();
    SharedView shared = withAccesses ? SharedView.of(engine, data.get(), events) : null;
    QueueView queues = QueueView.of(engine, data, events);
    FlowGraphs graphs = new FlowGraphs(engine, events);
    Map<Integer, Flow> flows = new TreeMap<>();
    Deque<Global> work = new ArrayDeque<>();
    engine.threads().all().forEach(thread -> work.add(engine.narrator().purpose(thread)));
    for (Global function = work.poll();
        function != null && !engine.budgets().timeIsUp();
        function = work.poll()) {
      if (!flows.containsKey(function.id())) {
        List<Global> callees = graphs.callees(function).toList();
        flows.put(
            function.id(),
            new Flow(graphs.of(function), callees.stream().map(Global::id).toList()));
        work.addAll(callees);
      }
    }
    return new Overview(
        ThreadTree.of(engine), new LockSurvey(engine).whole(), shared, queues, flows);
  }
}
