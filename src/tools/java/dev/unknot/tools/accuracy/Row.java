package dev.unknot.tools.accuracy;

import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.input.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A line of a tab-separated file. Empty cells at its end may be left out, as editors trim them. */
record Row(String place, List<String> columns, List<String> cells) {
  private static final int MAX_MEGABYTES = 64;

  static List<Row> read(Path file, String header) throws UserError {
    List<String> lines;
    try {
      lines = TextFile.read(file, MAX_MEGABYTES).lines().toList();
    } catch (IOException e) {
      throw new UserError(file.toString(), TextFile.reason(e) + "; check --data");
    }
    if (lines.isEmpty() || !lines.get(0).equals(header.replace(' ', '\t'))) {
      throw new UserError(file + ":1", "the header is wrong; write, with tabs: " + header);
    }
    List<String> columns = List.of(header.split(" ", -1));
    List<Row> rows = new ArrayList<>();
    for (int i = 1; i < lines.size(); i++) {
      Row row = new Row(file + ":" + (i + 1), columns, List.of(lines.get(i).split("\t", -1)));
      row.require(row.cells.size() <= columns.size(), "there are too many cells; remove a tab");
      if (!lines.get(i).isBlank()) {
        rows.add(row);
      }
    }
    return rows;
  }

  String get(String column, String pattern, String wanted) throws UserError {
    String cell = cell(column);
    require(cell.matches(pattern), "the " + column + " cell is `" + cell + "`; write " + wanted);
    return cell;
  }

  String text(String column) throws UserError {
    return get(column, ".+", "something in it, and part the cells with tabs");
  }

  /** Safe as part of a file's name. */
  String name(String column) throws UserError {
    return get(column, "\\w[\\w.+-]*", "one word of letters, digits and `.+-_`");
  }

  boolean flag(String column) throws UserError {
    return get(column, "yes|no", "yes or no").equals("yes");
  }

  List<String> words(String column) {
    return Pattern.compile(" ").splitAsStream(cell(column)).filter(w -> !w.isEmpty()).toList();
  }

  void require(boolean condition, String causeAndRemedy) throws UserError {
    if (!condition) {
      throw new UserError(place, causeAndRemedy);
    }
  }

  private String cell(String column) {
    int index = columns.indexOf(column);
    return index < cells.size() ? cells.get(index).strip() : "";
  }
}
