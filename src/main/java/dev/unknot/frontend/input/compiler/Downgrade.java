package dev.unknot.frontend.input.compiler;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites the textual IR of LLVM 21 and 22 in the syntax of LLVM 20. What it removes are hints for
 * optimisers and debuggers, which the analysis does not read. Lines keep their numbers.
 */
public final class Downgrade {
  /** A rewrite, tried only on lines that hold its clue. */
  private record Rule(String clue, Pattern pattern, String replacement) {
    Rule(String clue, String pattern, String replacement) {
      // The first branch steps over quoted text, which is the program's and must stay as it is.
      this(clue, Pattern.compile("(?<quoted>\"[^\"]*+\")|" + pattern), replacement);
    }

    String apply(String line) {
      if (!line.contains(clue)) {
        return line;
      }
      Matcher match = pattern.matcher(line);
      StringBuilder result = new StringBuilder();
      while (match.find()) {
        match.appendReplacement(result, match.group("quoted") != null ? "$0" : replacement);
      }
      return match.appendTail(result).toString();
    }
  }

  private static final List<String> NEW_ATTRIBUTES =
      List.of("captures", "dead_on_return", "nocreateundeforpoison", "sanitize_alloc_token");

  private static final List<String> NEW_DEBUG_FIELDS =
      List.of(
          "keyInstructions",
          "atomGroup",
          "atomRank",
          "enumKind",
          "bitStride",
          "dataSize",
          "sourceLanguageVersion",
          "coroSuspendIdx",
          "isArtificial");

  private final List<Rule> rules = new ArrayList<>();

  public Downgrade() {
    for (String attribute : NEW_ATTRIBUTES) {
      rules.add(new Rule(attribute, " " + attribute + "(?![\\w.:])(?:\\([^)]*\\))?", ""));
    }
    for (String field : NEW_DEBUG_FIELDS) {
      rules.add(new Rule(field, ", " + field + ": [^,)]+", ""));
    }
    String newMemory = "(?:errnomem|target_mem\\d*): \\w+";
    rules.add(new Rule("memory(", ", " + newMemory + "|" + newMemory + ", ", ""));
    rules.add(new Rule("memory(", "memory\\(" + newMemory + "\\)", "memory(none)"));
    // A group of attributes may not be empty.
    rules.add(new Rule("attributes #", "= \\{ \\}", "= { \"none\" }"));
    rules.add(new Rule("!DILabel(", ", column: \\d+", ""));
    rules.add(
        new Rule(
            "DW_LNAME",
            "sourceLanguageName: DW_LNAME_C_plus_plus",
            "language: DW_LANG_C_plus_plus"));
    rules.add(new Rule("DW_LNAME", "sourceLanguageName: \\w+", "language: DW_LANG_C11"));
    rules.add(new Rule("#dbg_declare_value", "#dbg_declare_value", "#dbg_value"));
    rules.add(new Rule("ptrtoaddr", "(?<= )ptrtoaddr(?= )", "ptrtoint"));
    rules.add(new Rule("atomicrmw", "(?<= )(?<name>fmax|fmin)imum(?= )", "${name}"));
    // These intrinsics lost a parameter. The size is put back; the others become unknown ones.
    rules.add(
        new Rule(
            "declare void @llvm.lifetime.",
            "(?<head>@llvm\\.lifetime\\.[\\w.]+\\()ptr",
            "${head}i64 immarg, ptr"));
    rules.add(
        new Rule(
            "@llvm.lifetime.", "(?<head>@llvm\\.lifetime\\.[\\w.]+\\()ptr", "${head}i64 -1, ptr"));
    rules.add(new Rule("@llvm.masked.", "@llvm\\.masked\\.", "@llvm.newer.masked."));
  }

  public String apply(String text) {
    StringBuilder result = new StringBuilder(text.length());
    text.lines()
        .forEach(
            line -> {
              // The summary of thin LTO changes often, and nothing refers to it.
              String rewritten = line.startsWith("^") ? "" : line;
              for (Rule rule : rules) {
                rewritten = rule.apply(rewritten);
              }
              result.append(rewritten).append('\n');
            });
    return result.toString();
  }
}
