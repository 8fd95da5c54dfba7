package dev.unknot.harness;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Reads the parts of a SARIF report that tests judge. */
public final class Sarif {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Sarif() {}

  public static List<JsonNode> results(String report) {
    try {
      return JSON.readTree(report).requiredAt("/runs/0/results").valueStream().toList();
    } catch (JsonProcessingException e) {
      throw new AssertionError("the report is not JSON:\n" + report, e);
    }
  }

  public static String rule(JsonNode result) {
    return result.required("ruleId").asText();
  }

  /** The lines of the program that a result points at, in its locations, flows or stacks. */
  public static Set<Integer> linesIn(JsonNode result) {
    Set<Integer> lines = new TreeSet<>();
    for (JsonNode place : result.findValues("physicalLocation")) {
      String uri = place.at("/artifactLocation/uri").asText();
      if (uri.startsWith(Source.STEM + ".", uri.lastIndexOf('/') + 1) && place.has("region")) {
        lines.add(place.at("/region/startLine").asInt());
      }
    }
    return lines;
  }
}
