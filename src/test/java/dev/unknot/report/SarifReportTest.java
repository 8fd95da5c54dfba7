package dev.unknot.report;

import static dev.unknot.report.Samples.finding;
import static dev.unknot.report.Samples.step;
import static dev.unknot.report.Samples.thread;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step.Action;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every report that these tests make is validated against the official schema. */
class SarifReportTest {
  private static final Schema SCHEMA =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
          .getSchema(SarifReportTest.class.getResourceAsStream("/schema/sarif-schema-2.1.0.json"));

  private final Samples samples;

  SarifReportTest(@TempDir Path root) throws IOException {
    samples = new Samples(Files.createDirectory(root.resolve("my project")));
  }

  private static JsonNode valid(Report report) throws IOException {
    JsonNode log = new ObjectMapper().readTree(Samples.render(Format.SARIF, report));
    assertThat(SCHEMA.validate(log)).isEmpty();
    return log;
  }

  private JsonNode result(Finding finding) throws IOException {
    return valid(samples.report(finding)).at("/runs/0/results/0");
  }

  private JsonNode primary(Frame frame) throws IOException {
    return result(finding(Confidence.HIGH, frame)).at("/locations/0/physicalLocation");
  }

  @Test
  void theSchemaDoesRejectABadReport() throws IOException {
    JsonNode log = valid(samples.report(samples.bank()));
    ((ObjectNode) log.findValue("artifactLocation")).put("uri", "a b");
    ((ObjectNode) log.findValue("region")).put("startLine", 0);
    assertThat(SCHEMA.validate(log)).hasSize(2);
  }

  @Test
  void hasWhatGitHubNeeds() throws IOException {
    JsonNode log = valid(samples.report(samples.bank()));
    assertThat(log.has("$schema")).isTrue();
    JsonNode run = log.at("/runs/0");
    assertThat(run.at("/tool/driver/rules"))
        .hasSize(Rule.values().length)
        .allMatch(rule -> rule.has("shortDescription") && rule.has("fullDescription"))
        .allMatch(rule -> rule.at("/help/text").asText().contains("Usual fixes"));
    assertThat(run.at("/originalUriBaseIds/%SRCROOT%/uri").asText()).endsWith("/my%20project/");
    assertThat(run.at("/results/0/locations/0/physicalLocation").toString().replace('"', '\''))
        .isEqualTo(
            "{'artifactLocation':{'uri':'bank.c','uriBaseId':'%SRCROOT%'},"
                + "'region':{'startLine':14,'startColumn':5}}");
    assertThat(run.at("/results/0/message/text").asText())
        .contains("Thread teller [holds `from->lock`](2), then [waits for `audit_lock`](5).");
    assertThat(run.at("/results/0/relatedLocations"))
        .extracting(related -> related.get("id") + "@" + related.findValue("startLine"))
        .containsExactly("2@22", "4@40", "5@14", "6@42");
  }

  @Test
  void theFirstFlowTakesAllLocksBeforeAnyThreadBlocks() throws IOException {
    JsonNode flows = result(samples.bank()).get("codeFlows");
    assertThat(flows.at("/0/threadFlows/0").findValuesAsText("text"))
        .containsExactly(
            "Thread teller is started.",
            "Thread teller holds `from->lock`.",
            "Thread auditor is started.",
            "Thread auditor holds `audit_lock`.",
            "Thread teller waits for `audit_lock`.",
            "Thread auditor waits for `acct->lock`, when `full != 0`.");
    assertThat(flows.at("/1/threadFlows").findValuesAsText("id"))
        .containsExactly("teller", "auditor");
  }

  @Test
  void aStepThatIsNeverReachedStaysBehindItsThreadsBlock() throws IOException {
    Finding finding =
        finding(
            Confidence.HIGH,
            samples.at("f", 1),
            thread(
                "waker",
                null,
                step(Action.WAITS, "m", samples.at("f", 3)),
                step(Action.WAKES, "c", samples.at("f", 4))),
            thread(
                "sleeper",
                null,
                step(Action.HOLDS, "m", samples.at("g", 1)),
                step(Action.SLEEPS, "c", samples.at("g", 2))));
    assertThat(result(finding).at("/codeFlows/0").findValuesAsText("startLine"))
        .containsExactly("1", "2", "3", "4");
  }

  @Test
  void stacksHaveEveryFrameOfWrappersAndCallers() throws IOException {
    assertThat(result(samples.bank()).get("stacks").findValuesAsText("startLine"))
        .containsExactly("22", "40", "14", "24", "3", "42");
    JsonNode ring = result(samples.ring(60));
    assertThat(ring.get("stacks")).hasSize(120);
    assertThat(ring.at("/message/text").asText())
        .contains("[holds `forks\\[0\\]`]", "[waits for `forks\\[1\\]`]");
  }

  @Test
  void theFingerprintFollowsTheIdentityAndNotThePlace() throws IOException {
    String key = "partialFingerprints";
    JsonNode here = result(finding(Confidence.HIGH, samples.at("f", 1))).get(key);
    assertThat(result(finding(Confidence.MEDIUM, new Frame("f", "/moved.c", 9, 2))).get(key))
        .isEqualTo(here);
    assertThat(result(samples.bank()).get(key)).isNotEqualTo(here);
  }

  @Test
  void hostileNamesStayText() throws IOException {
    JsonNode result = result(Samples.hostile());
    assertThat(result.at("/message/text").asText())
        .matches("[ -~\n]*")
        .contains("{{0}}\\[x\\](1)")
        .doesNotContain("[x](1)");
    assertThat(primary(new Frame("f", "/x y/c:%#?.c", 1, 1)).get("artifactLocation").toString())
        .isEqualTo("{\"uri\":\"file:///x%20y/c%3A%25%23%3F.c\"}");
    assertThat(primary(new Frame("f", "größe.c", 1, 1)).findValue("uri").asText())
        .isEqualTo("gr%C3%B6%C3%9Fe.c");
  }

  @Test
  void aFindingWithoutALinePointsAtTheInput() throws IOException {
    JsonNode result = result(Samples.withoutDebugInfo());
    assertThat(result.findValuesAsText("uri")).containsExactly("bank.bc");
    assertThat(result.get("stacks").findValuesAsText("fullyQualifiedName"))
        .containsExactly("inner", "outer");
    assertThat(primary(samples.at("f", 0)).at("/region/startLine").asInt()).isEqualTo(1);
  }

  @Test
  void columnsCountCharactersAndNotBytes() throws IOException {
    Files.writeString(samples.root().resolve("bank.c"), "ää lock();\n");
    assertThat(primary(new Frame("f", "bank.c", 1, 6)).at("/region/startColumn").asInt())
        .isEqualTo(4);
  }

  @Test
  void gapsBecomeNotifications() throws IOException {
    JsonNode run = valid(samples.withGaps()).at("/runs/0");
    assertThat(run.get("results")).isEmpty();
    assertThat(run.at("/invocations/0/executionSuccessful").asBoolean(true)).isFalse();
    assertThat(run.at("/invocations/0/toolExecutionNotifications"))
        .extracting(notification -> notification.at("/descriptor/id").asText())
        .isEqualTo(
            List.of(
                "unreadable-input",
                "time-limit",
                "no-debug-info",
                "budget",
                "hidden-findings",
                "unresolved-locks",
                "unresolved-calls"));
  }
}
