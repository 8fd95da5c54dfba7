package dev.unknot.cases;

import dev.unknot.harness.Source;
import dev.unknot.rules.finding.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A labelled program, split into what the analyser may see and the marks. */
record Case(String name, Source source, List<Mark> marks, @Nullable String config) {
  private static final Pattern MARK =
      Pattern.compile("// (expect|expect-complexity|allow|options|flags): (.+)$");

  record Mark(String kind, String value, int line) {}

  static Case parse(String name, String text, @Nullable String config) {
    List<String> lines = text.lines().toList();
    List<Mark> marks = new ArrayList<>();
    // The first line gives the answer away. A blank one keeps the numbering.
    StringBuilder code = new StringBuilder("\n");
    for (int i = 0; i < lines.size(); i++) {
      Matcher mark = MARK.matcher(lines.get(i));
      if (mark.find()) {
        marks.add(new Mark(mark.group(1), mark.group(2).strip(), i + 1));
      }
      if (i > 0) {
        code.append(mark.replaceFirst("")).append('\n');
      }
    }
    Source.Language language = name.endsWith(".cpp") ? Source.Language.CPP : Source.Language.C;
    Source source = new Source(language, code.toString(), words(marks, "flags"));
    return new Case(name, source, List.copyOf(marks), config);
  }

  /** The marked lines of each expected rule. */
  Map<String, Set<Integer>> expected() {
    Map<String, Set<Integer>> lines = new TreeMap<>();
    for (Mark mark : marks) {
      if (mark.kind.equals("expect")) {
        lines.computeIfAbsent(mark.value, rule -> new TreeSet<>()).add(mark.line);
      }
    }
    return lines;
  }

  Set<String> allowed() {
    return Set.copyOf(words(marks, "allow"));
  }

  List<String> options() {
    return words(marks, "options");
  }

  private static List<String> words(List<Mark> marks, String kind) {
    return marks.stream()
        .filter(mark -> mark.kind.equals(kind))
        .flatMap(mark -> Arrays.stream(mark.value.split("\\s+")))
        .toList();
  }

  /** The rules that are off by default have folders of their own. */
  Set<Rule> rules() {
    return name.startsWith("races/")
        ? Set.of(Rule.DATA_RACE)
        : name.startsWith("atomicity/") ? Set.of(Rule.ATOMICITY_VIOLATION) : Rule.defaults();
  }
}
