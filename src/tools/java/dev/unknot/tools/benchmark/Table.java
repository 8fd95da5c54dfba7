package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.Cost;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** Prints measurements. */
final class Table {
  private static final String ROW = "  %-22s%10s%10s%10s  %s";

  private final PrintWriter out;

  Table(PrintWriter out) {
    this.out = out;
  }

  void heading(String title, int runs) {
    out.println(title + (runs > 1 ? "; median of " + runs + " runs" : ""));
    out.println(format(ROW, "", "wall", "CPU", "memory", "").stripTrailing());
  }

  void row(String name, Cost cost, String remark) {
    String wall = format("%.3f s", cost.wall());
    String cpu = format("%.2f s", cost.cpu());
    // A process can end before the first sample.
    String memory = cost.peakBytes() == 0 ? "-" : format("%.0f MB", cost.peakBytes() / 1e6);
    out.println(format(ROW, name, wall, cpu, memory, remark).stripTrailing());
  }

  /** The median of some checks, as a multiple of another cost, and then their stages. */
  void checks(String name, List<Unknot.Run> runs, Cost base, String baseName) {
    Cost cost = medianCost(runs);
    CheckOutput first = runs.get(0).output();
    int findings = first.findings().size();
    row(
        name,
        cost,
        format(
            "%.2f x %s, %d finding%s",
            cost.wall() / base.wall(), baseName, findings, findings == 1 ? "" : "s"));
    for (String stage : first.stages().keySet()) {
      double seconds = Cost.median(runs, run -> run.output().stages().getOrDefault(stage, 0.0));
      out.println(format("    %-20s%8.3f s", stage, seconds));
    }
  }

  void note(String text) {
    out.println("  " + text);
  }

  static Cost medianCost(List<Unknot.Run> runs) {
    return Cost.median(runs.stream().map(Unknot.Run::cost).toList());
  }

  private static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
