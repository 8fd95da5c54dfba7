package dev.unknot.report.review;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.rules.finding.Finding;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the team's comments, filters and baseline make of the findings.
 *
 * @param fixed how many findings of the baseline are gone, or null without a baseline
 * @param remarks the suppressions that do nothing
 * @param showsDismissed whether reports list the dismissed findings too
 */
public record Review(
    Map<Finding, Dismissal> dismissed,
    @Nullable Integer fixed,
    List<Remark> remarks,
    boolean showsDismissed) {
  public static final Review NONE = new Review(Map.of(), null, List.of(), false);

  /** What dismisses a finding. */
  public enum By {
    COMMENT,
    FILTER,
    BASELINE
  }

  /** Why a finding does not count. The reason is the user's, and may be empty. */
  public record Dismissal(By by, String reason) {
    public String describe() {
      String what =
          switch (by) {
            case COMMENT -> "suppressed by a comment";
            case FILTER -> "suppressed by the configuration";
            case BASELINE -> "in the baseline";
          };
      return what + (reason.isEmpty() ? "" : ": " + reason);
    }
  }

  /** A complaint about a line of the user's. */
  public record Remark(Frame at, String message) {}
}
