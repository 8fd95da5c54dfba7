package dev.unknot.benchmark;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** What a process and its descendants used. Times are in seconds. */
record Cost(double wall, double cpu, long peakBytes) {
  static final Cost NONE = new Cost(0, 0, 0);

  /** The cost of running this and then the other. */
  Cost then(Cost next) {
    return new Cost(wall + next.wall, cpu + next.cpu, Math.max(peakBytes, next.peakBytes));
  }

  /** Each figure's own median. */
  static Cost median(List<Cost> costs) {
    return new Cost(
        median(costs, Cost::wall), median(costs, Cost::cpu), (long) median(costs, Cost::peakBytes));
  }

  static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
