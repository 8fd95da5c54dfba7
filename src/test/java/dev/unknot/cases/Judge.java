package dev.unknot.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.unknot.harness.Sarif;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Compares a SARIF report with a case's marks. */
final class Judge {
  private Judge() {}

  /** What is wrong with the report, if anything. */
  static Optional<String> fault(Case labelled, String sarif) {
    Map<String, List<JsonNode>> reported = new TreeMap<>();
    for (JsonNode result : Sarif.results(sarif)) {
      reported.computeIfAbsent(Sarif.rule(result), rule -> new ArrayList<>()).add(result);
    }
    Map<String, Set<Integer>> expected = labelled.expected();

    Set<String> missed = new TreeSet<>(expected.keySet());
    missed.removeAll(reported.keySet());
    if (!missed.isEmpty()) {
      return Optional.of("missed: " + missed);
    }
    Set<String> extra = new TreeSet<>(reported.keySet());
    extra.removeAll(expected.keySet());
    extra.removeAll(labelled.allowed());
    if (!extra.isEmpty()) {
      return Optional.of("false alarm: " + extra);
    }
    for (Map.Entry<String, Set<Integer>> marked : expected.entrySet()) {
      String rule = marked.getKey();
      List<JsonNode> results = reported.get(rule);
      if (results.size() > marked.getValue().size()) {
        return Optional.of("repeated: " + results.size() + " findings of " + rule);
      }
      Set<Integer> absent = new TreeSet<>(marked.getValue());
      results.forEach(result -> absent.removeAll(Sarif.linesIn(result)));
      if (!absent.isEmpty()) {
        return Optional.of("misplaced: " + rule + " does not point at lines " + absent);
      }
    }
    return Optional.empty();
  }
}
