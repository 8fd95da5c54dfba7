package dev.unknot.report.view;

import dev.unknot.rules.finding.Listing;
import java.util.List;
import java.util.Locale;

/** One view of a program. */
public interface Topic extends Listing {

  Diagram diagram();

  /** Adds an indented line of a label and a value, unless that is empty. */
  static void addRow(List<String> lines, String label, String value) {
    if (!value.isEmpty()) {
      lines.add(String.format(Locale.ROOT, "  %-17s%s", label, value));
    }
  }
}
