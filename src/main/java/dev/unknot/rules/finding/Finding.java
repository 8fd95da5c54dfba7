package dev.unknot.rules.finding;

import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * One fault. Names in the message, notes and help stand between backticks.
 *
 * @param witness the threads involved; in a deadlock each ends with, or passes, its blocking step
 * @param notes what the reader should know, such as why the confidence is not high
 * @param identity names the fault without line numbers or folders, and is unique within a run
 * @param rank lower ranks are listed first; deadlocks have 0
 */
public record Finding(
    Rule rule,
    Confidence confidence,
    String message,
    Frame location,
    List<Story> witness,
    List<String> notes,
    List<String> help,
    String identity,
    int rank) {
  /** The order of a report: doubtful findings last, then by rank, certainty and place. */
  public static final Comparator<Finding> ORDER =
      Comparator.comparing((Finding finding) -> finding.confidence == Confidence.LOW)
          .thenComparing(Finding::rank)
          .thenComparing(Finding::confidence, Comparator.reverseOrder())
          .thenComparing(finding -> finding.location.file())
          .thenComparing(finding -> finding.location.line())
          .thenComparing(Finding::rule);

  public Finding(
      Rule rule,
      Confidence confidence,
      String message,
      Frame location,
      List<Story> witness,
      List<String> notes,
      List<String> help,
      String identity) {
    this(rule, confidence, message, location, witness, notes, help, identity, 0);
  }

  public Finding withNote(String note) {
    List<String> more = Stream.concat(notes.stream(), Stream.of(note)).toList();
    return new Finding(rule, confidence, message, location, witness, more, help, identity, rank);
  }

  public Finding withIdentity(String other) {
    return new Finding(rule, confidence, message, location, witness, notes, help, other, rank);
  }

  public Finding withRank(int other) {
    return new Finding(rule, confidence, message, location, witness, notes, help, identity, other);
  }

  /** Every thread's steps. */
  public Stream<Step> steps() {
    return witness.stream().flatMap(story -> story.steps().stream());
  }
}
