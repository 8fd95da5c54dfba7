package dev.unknot.report;

import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.rules.finding.Finding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The wording that the formats share. */
public final class Words {
  private Words() {}

  public static String count(int number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  public static String severity(Finding finding) {
    return finding.confidence() == Confidence.LOW ? "warning" : "error";
  }

  /** A name for each thread. Those that run the same function are numbered. */
  public static List<String> threadNames(List<Story> witness) {
    Map<String, Integer> totals = new HashMap<>();
    witness.forEach(story -> totals.merge(story.thread(), 1, Integer::sum));
    Map<String, Integer> seen = new HashMap<>();
    List<String> names = new ArrayList<>();
    for (Story story : witness) {
      int number = seen.merge(story.thread(), 1, Integer::sum);
      boolean alone = totals.getOrDefault(story.thread(), 1) == 1;
      names.add(alone ? story.thread() : story.thread() + " #" + number);
    }
    return names;
  }

  /** The step as the rest of a sentence that begins with its thread. */
  public static String deed(Step step) {
    String subject = "`" + step.subject() + "`";
    String lock = step.shared() ? subject + " for reading" : subject;
    return switch (step.action()) {
      case HOLDS -> "holds " + lock;
      case WAITS -> step.shared() ? "waits to read " + subject : "waits for " + subject;
      case JOINS -> "joins " + subject;
      case SLEEPS -> "sleeps on " + subject;
      case WAKES -> "would wake the thread that sleeps on " + subject;
      case READS -> "reads " + subject;
      case WRITES -> "writes " + subject;
      case CALLS -> "calls " + subject;
      case UNLOCKS -> "unlocks " + subject;
      case MISSES -> "fails to get " + lock;
      case KEEPS -> "does not release " + subject;
      case SKIPS -> "does not take " + subject;
      case LEAVES -> "leaves with " + subject + " still held";
    };
  }

  public static String when(List<String> conditions) {
    return conditions.stream()
        .map(
            text ->
                text.endsWith(Step.FAILS)
                    ? "`" + text.substring(0, text.lastIndexOf(' ')) + "` fails"
                    : "`" + text + "`")
        .collect(Collectors.joining(" and ", "when ", ""));
  }
}
