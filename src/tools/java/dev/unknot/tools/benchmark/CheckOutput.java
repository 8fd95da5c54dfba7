package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.BenchmarkException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What {@code unknot check --stats} printed.
 *
 * @param findings the first line of each
 * @param stages seconds, in the order printed
 */
record CheckOutput(List<String> findings, Map<String, Double> stages) {
  private static final Pattern FINDING =
      Pattern.compile("(\\S.*: )?(error|warning): .* \\[[a-z-]+\\]");
  private static final Pattern STAGE = Pattern.compile(" +(\\S.*?) +(\\d+\\.\\d+) s");

  static CheckOutput parse(String report, String statistics) throws BenchmarkException {
    Map<String, Double> stages = new LinkedHashMap<>();
    statistics
        .lines()
        .dropWhile(line -> !line.equals("Time:"))
        .skip(1)
        .map(STAGE::matcher)
        .takeWhile(Matcher::matches)
        .forEach(stage -> stages.put(stage.group(1), Double.valueOf(stage.group(2))));
    if (stages.isEmpty()) {
      throw new BenchmarkException("unknot check --stats printed no times");
    }
    return new CheckOutput(report.lines().filter(FINDING.asMatchPredicate()).toList(), stages);
  }
}
