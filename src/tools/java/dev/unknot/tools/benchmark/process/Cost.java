package dev.unknot.tools.benchmark.process;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** What a process and its descendants used. Times are in seconds. */
public record Cost(double wall, double cpu, long peakBytes) {
  public static final Cost NONE = new Cost(0, 0, 0);

  /** The cost of running this and then the other. */
  public Cost then(Cost next) {
    return new Cost(wall + next.wall, cpu + next.cpu, Math.max(peakBytes, next.peakBytes));
  }

  /** Each figure's own median. */
  public static Cost median(List<Cost> costs) {
    return new Cost(
        median(costs, Cost::wall), median(costs, Cost::cpu), (long) median(costs, Cost::peakBytes));
  }

  public static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
