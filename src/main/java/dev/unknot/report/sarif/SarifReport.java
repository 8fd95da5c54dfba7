package dev.unknot.report.sarif;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.unknot.budget.Budget;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.report.Gap;
import dev.unknot.report.Report;
import dev.unknot.report.Sources;
import dev.unknot.report.Words;
import dev.unknot.report.guide.RuleGuide;
import dev.unknot.report.review.Review;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The report as SARIF 2.1.0. It holds no times, so equal runs give equal files. */
public final class SarifReport {
  public static final String TOOL = "Unknot";
  private static final String SCHEMA =
      "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

  /** GitHub refuses a run with more. */
  private static final int MAX_RESULTS = 25_000;

  /** Enough to see what the unresolved sites have in common; --stats lists all. */
  private static final int MAX_SITES = 100;

  private static final List<Rule> RULES = List.of(Rule.values());

  private final Report report;
  private final SarifJson json;

  private SarifReport(Report report, SarifJson json) {
    this.report = report;
    this.json = json;
  }

  public static void write(Report report, Writer out) throws IOException {
    try (JsonGenerator generator = new JsonFactory().createGenerator(out)) {
      generator.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);
      // A report that a failure cut short must not look whole.
      generator.disable(JsonGenerator.Feature.AUTO_CLOSE_JSON_CONTENT);
      SarifJson json = new SarifJson(generator.useDefaultPrettyPrinter(), new Sources(report));
      json.object(
          () -> {
            json.field("$schema", SCHEMA);
            json.field("version", "2.1.0");
            json.single("runs", new SarifReport(report, json)::run);
          });
    }
    out.write('\n');
  }

  private void run() throws IOException {
    List<Finding> shown = report.listed();
    String root = SarifJson.uri(report.root().normalize().toString());
    json.object("tool", () -> json.object("driver", this::driver));
    json.single(
        "invocations",
        () -> {
          json.field("executionSuccessful", report.complete());
          json.array("toolExecutionNotifications", () -> notifications(shown.size()));
        });
    json.object(
        "originalUriBaseIds",
        () ->
            json.object(
                SarifJson.SOURCE_ROOT,
                () -> json.field("uri", root.endsWith("/") ? root : root + "/")));
    json.field("columnKind", "utf16CodeUnits");
    json.objects(
        "results",
        shown.subList(0, Math.min(shown.size(), MAX_RESULTS)),
        finding ->
            new SarifResult(json, finding)
                .write(RULES.indexOf(finding.rule()), report.inputs().get(0), report.review()));
    json.object("properties", () -> json.object("coverage", this::coverage));
  }

  private void driver() throws IOException {
    json.field("name", TOOL);
    json.field("version", report.version());
    json.field("semanticVersion", report.version());
    json.objects("rules", RULES, this::rule);
  }

  private void rule(Rule rule) throws IOException {
    RuleGuide guide = RuleGuide.of(rule);
    json.field("id", rule.id());
    json.object("shortDescription", () -> json.field("text", guide.summary()));
    json.object("fullDescription", () -> json.field("text", guide.meaning().replace('\n', ' ')));
    json.object(
        "help",
        () -> {
          json.field("text", guide.text());
          json.field("markdown", guide.markdown());
        });
    json.object("defaultConfiguration", () -> json.field("level", "error"));
    json.object("properties", () -> json.strings("tags", "concurrency", "reliability"));
  }

  private void notifications(int findings) throws IOException {
    for (InputProblem problem : report.problems()) {
      notification(
          new Gap("unreadable-input", "error", problem.cause() + "; " + problem.remedy()),
          List.of(new Frame("", problem.file().toString(), 0, 0)));
    }
    for (Gap gap : Gap.of(report)) {
      notification(gap, List.of());
    }
    for (Review.Remark remark : report.review().remarks()) {
      notification(
          new Gap("unused-suppression", "warning", remark.message()), List.of(remark.at()));
    }
    Coverage coverage = report.analysis().coverage();
    List<Frame> sites = coverage.unresolvedLockSites();
    if (!sites.isEmpty()) {
      String message = "the lock has no name at " + Words.count(sites.size(), "lock site");
      notification(
          new Gap("unresolved-locks", "note", message),
          sites.stream().distinct().limit(MAX_SITES).toList());
    }
    if (coverage.unresolvedCalls() > 0) {
      String calls = Words.count(coverage.unresolvedCalls(), "indirect call");
      notification(
          new Gap("unresolved-calls", "note", "no target was found for " + calls), List.of());
    }
    if (findings > MAX_RESULTS) {
      String message = "only the first " + MAX_RESULTS + " of " + findings + " findings are listed";
      notification(new Gap("too-many-results", "warning", message), List.of());
    }
  }

  private void notification(Gap gap, List<Frame> places) throws IOException {
    // Frames that differ can still be written alike, and the schema wants no two equal locations.
    List<Integer> ids = IntStream.range(0, places.size()).boxed().toList();
    json.object(
        () -> {
          json.object("descriptor", () -> json.field("id", gap.id()));
          json.field("level", gap.level());
          json.message(gap.message());
          if (!places.isEmpty()) {
            json.objects(
                "locations",
                ids,
                id -> {
                  json.field("id", id);
                  json.location(places.get(id));
                });
          }
        });
  }

  private void coverage() throws IOException {
    Coverage coverage = report.analysis().coverage();
    json.field("modules", coverage.modules());
    json.field("modulesWithoutDebugInfo", coverage.modulesWithoutDebugInfo());
    json.field("functions", coverage.functions());
    json.field("threads", coverage.threads());
    json.field("lockSites", coverage.lockSites());
    json.field("unresolvedLockSites", coverage.unresolvedLockSites().size());
    json.field("indirectCalls", coverage.indirectCalls());
    json.field("unresolvedCalls", coverage.unresolvedCalls());
    json.field("library", coverage.library());
    json.object(
        "exhaustedBudgets",
        () -> {
          for (Map.Entry<Budget, Integer> spent : coverage.exhaustedBudgets().entrySet()) {
            json.field(spent.getKey().id(), spent.getValue());
          }
        });
    json.field("hiddenFindings", report.hidden().size());
    json.field(
        "suppressedFindings", report.count(Review.By.COMMENT) + report.count(Review.By.FILTER));
    Integer fixed = report.review().fixed();
    if (fixed != null) {
      json.field("baselineFindings", report.count(Review.By.BASELINE));
      json.field("fixedFindings", fixed);
    }
  }
}
