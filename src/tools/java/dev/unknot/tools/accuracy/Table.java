package dev.unknot.tools.accuracy;

import dev.unknot.report.Printable;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Aligned columns of text that is safe on a terminal. Without rows, nothing is printed. */
final class Table {
  private final String title;
  private final List<List<String>> rows = new ArrayList<>();
  private final int[] widths;

  Table(String title, String... header) {
    this.title = title;
    widths = new int[header.length];
    add((Object[]) header);
  }

  void add(Object... cells) {
    List<String> row = Stream.of(cells).map(cell -> Printable.of(cell.toString())).toList();
    for (int i = 0; i < widths.length; i++) {
      widths[i] = Math.max(widths[i], row.get(i).length());
    }
    rows.add(row);
  }

  void print(PrintStream out) {
    if (rows.size() > 1) {
      out.println(title);
      rows.forEach(row -> out.println(line(row)));
      out.println();
    }
  }

  private String line(List<String> row) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      line.append("  ").append(row.get(i)).append(" ".repeat(widths[i] - row.get(i).length()));
    }
    return line.toString().stripTrailing();
  }
}
