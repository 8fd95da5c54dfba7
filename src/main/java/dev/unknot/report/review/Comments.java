package dev.unknot.report.review;

import dev.unknot.report.Sources;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the comments {@code unknot: ignore[RULE] reason} in source files. */
final class Comments {
  private static final String MARK = "unknot:";
  private static final Pattern IGNORE =
      Pattern.compile(
          "(?://|/\\*|^\\s*\\*)[\\s/*!]*unknot:\\s*ignore\\b\\s*(?:\\[([^\\]]*)\\])?(.*?)(?:\\*/.*)?$");
  private static final Pattern ONLY_COMMENT =
      Pattern.compile("\\s*(//.*|/\\*((?!\\*/).)*(\\*/\\s*)?|\\*(\\s.*|/\\s*)?)");

  /** Longer lines are generated, and would only strain the patterns. */
  private static final int MAX_LINE = 1000;

  /**
   * One comment.
   *
   * @param target the line that it is about: its own, or the next line of code
   */
  record Comment(String file, int line, int target, List<String> rules, String reason) {}

  private final Sources sources;
  private final Map<String, List<Comment>> byFile = new HashMap<>();

  Comments(Sources sources) {
    this.sources = sources;
  }

  List<Comment> in(String file) {
    return byFile.computeIfAbsent(sources.belowRootOrAbsolute(file), this::scan);
  }

  private List<Comment> scan(String file) {
    String text = sources.text(file);
    List<String> lines = text.contains(MARK) ? text.lines().toList() : List.of();
    List<Comment> found = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      Matcher comment = IGNORE.matcher(line);
      if (line.length() <= MAX_LINE && comment.find() && !isInString(line, comment.start())) {
        int target = i;
        while (target < lines.size()
            && lines.get(target).length() <= MAX_LINE
            && ONLY_COMMENT.matcher(lines.get(target)).matches()) {
          target++;
        }
        List<String> rules =
            Arrays.stream(Objects.toString(comment.group(1), "").split(","))
                .map(String::strip)
                .toList();
        found.add(new Comment(file, i + 1, target + 1, rules, comment.group(2).strip()));
      }
    }
    return found;
  }

  private static boolean isInString(String line, int position) {
    return line.substring(0, position)
                .replaceAll("\\\\.|'\"'", "")
                .chars()
                .filter(letter -> letter == '"')
                .count()
            % 2
        == 1;
  }
}
