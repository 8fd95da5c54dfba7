package dev.unknot.cli.console;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Turns whatever was thrown into one message. */
public final class Failures {
  private static final String DEBUG = "UNKNOT_DEBUG";

  /** Causes can form a loop. */
  private static final int MAX_CAUSES = 16;

  private Failures() {}

  public static boolean isOutOfMemory(Throwable failure) {
    return causes(failure).stream().anyMatch(OutOfMemoryError.class::isInstance);
  }

  /** Thread pools wrap what their tasks throw. */
  private static List<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(MAX_CAUSES)
        .toList();
  }

  public static void report(Throwable failure, Console console) {
    if (failure instanceof UserError error) {
      console.error(error.place(), String.valueOf(error.getMessage()));
      return;
    }
    List<Throwable> chain = causes(failure);
    if (isOutOfMemory(failure)) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      console.error(
          Console.PROGRAM,
          "out of memory with a heap of "
              + megabytes
              + " MB; allow more, as in UNKNOT_JAVA_OPTS=-Xmx"
              + 2 * megabytes
              + "m, or lower --jobs");
    } else {
      Throwable cause = chain.get(chain.size() - 1);
      console.error(
          Console.PROGRAM,
          "internal error: "
              + cause
              + origin(cause)
              + "\nThis is a bug in Unknot. Run again with "
              + DEBUG
              + "=1 for the details to report.");
    }
    if (!System.getenv().getOrDefault(DEBUG, "").isEmpty()) {
      failure.printStackTrace(console.err());
    }
  }

  private static String origin(Throwable cause) {
    return Arrays.stream(cause.getStackTrace())
        .filter(frame -> frame.getClassName().startsWith("dev.unknot."))
        .findFirst()
        .map(frame -> " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
        .orElse("");
  }
}
