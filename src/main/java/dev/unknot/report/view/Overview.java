package dev.unknot.report.view;

import dev.unknot.budget.Budgets;
import dev.unknot.ir.Global;
import dev.unknot.report.view.flow.FlowGraphs;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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

  /** The graphs of the functions that threads are started for, and of all that those lead on to. */
  public static Map<Integer, Flow> flows(List<Global> starts, FlowGraphs graphs, Budgets budgets) {
    Map<Integer, Flow> flows = new TreeMap<>();
    Deque<Global> work = new ArrayDeque<>(starts);
    for (Global function = work.poll(); function != null; function = work.poll()) {
      budgets.requireTime();
      if (!flows.containsKey(function.id())) {
        List<Global> callees = graphs.callees(function).toList();
        flows.put(
            function.id(),
            new Flow(graphs.of(function), callees.stream().map(Global::id).toList()));
        work.addAll(callees);
      }
    }
    return flows;
  }
}
