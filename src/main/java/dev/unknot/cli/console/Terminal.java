package dev.unknot.cli.console;

import java.util.Map;

/** Which of the two streams a person is watching, and whether they want colour. */
public record Terminal(boolean out, boolean err, boolean colour) {
  static final Terminal NONE = new Terminal(false, false, false);

  /** Java cannot ask about one stream, so the launcher lists those that are terminals. */
  public static Terminal of(String streams, Map<String, String> environment) {
    if (environment.getOrDefault("TERM", "dumb").equals("dumb")) {
      return NONE;
    }
    return new Terminal(
        streams.contains("out"),
        streams.contains("err"),
        environment.getOrDefault("NO_COLOR", "").isEmpty());
  }
}
