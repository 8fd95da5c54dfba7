package dev.unknot.finding;

import java.util.List;
import java.util.stream.Stream;

/**
 * One fault. Names in the message, notes and help stand between backticks.
 *
 * @param witness the threads involved; in a deadlock each ends with, or passes, its blocking step
 * @param notes what the reader should know, such as why the confidence is not high
 * @param identity names the fault without line numbers or folders, and is unique within a run
 */
public record Finding(
    Rule rule,
    Confidence confidence,
    String message,
    Frame location,
    List<Story> witness,
    List<String> notes,
    List<String> help,
    String identity) {

  public Finding withNote(String note) {
    return new Finding(
        rule,
        confidence,
        message,
        location,
        witness,
        Stream.concat(notes.stream(), Stream.of(note)).toList(),
        help,
        identity);
  }
}
