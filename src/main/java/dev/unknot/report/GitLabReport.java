package dev.unknot.report;

import dev.unknot.evidence.Confidence;
import dev.unknot.report.review.Fingerprint;
import dev.unknot.rules.finding.Finding;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The findings as GitLab's Code Quality report, which its merge requests show. */
final class GitLabReport {
  private GitLabReport() {}

  static void write(Report report, Writer out) throws IOException {
    Sources sources = new Sources(report);
    List<Map<String, Object>> issues = new ArrayList<>();
    for (Finding finding : report.shown()) {
      String file = finding.location().file();
      Map<String, Object> issue = new LinkedHashMap<>();
      issue.put("description", finding.message());
      issue.put("check_name", finding.rule().id());
      issue.put("fingerprint", Fingerprint.of(finding));
      issue.put("severity", finding.confidence() == Confidence.LOW ? "minor" : "major");
      issue.put(
          "location",
          new TreeMap<>(
              Map.of(
                  "path",
                      sources.belowRootOrAbsolute(
                          file.isEmpty() ? report.inputs().get(0).toString() : file),
                  "lines", Map.of("begin", Math.max(1, finding.location().line())))));
      issues.add(issue);
    }
    new RecordJson(sources).writeIndented(issues, out);
  }
}
