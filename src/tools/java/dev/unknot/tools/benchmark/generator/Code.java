package dev.unknot.tools.benchmark.generator;

import java.util.regex.Pattern;

/** C source being written. */
public final class Code {
  private static final Pattern HOLE = Pattern.compile("\\$(\\d)");

  private final StringBuilder text = new StringBuilder();
  private final String prefix;
  private int lines;

  /** In templates, {@code @} stands for the prefix. */
  Code(String prefix) {
    this.prefix = prefix;
  }

  /** Appends whole lines, with {@code $1} to {@code $9} replaced by the values. */
  void add(String template, Object... values) {
    String filled =
        HOLE.matcher(template)
            .replaceAll(hole -> values[Integer.parseInt(hole.group(1)) - 1].toString())
            .replace("@", prefix);
    text.append(filled).append(filled.endsWith("\n") ? "" : "\n");
    lines += nonBlankLines(filled);
  }

  int lines() {
    return lines;
  }

  public static int nonBlankLines(String text) {
    return (int) text.lines().filter(line -> !line.isBlank()).count();
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
