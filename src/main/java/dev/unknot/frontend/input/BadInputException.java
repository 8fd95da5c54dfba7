package dev.unknot.frontend.input;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Carries the cause and the remedy of an {@link InputProblem} up to where the file is known. */
public final class BadInputException extends Exception {
  public static final String NAME_AN_INPUT =
      "name bitcode, sources, a compile_commands.json or the folder of `unknot capture`";

  private final String reason;
  private final String remedy;

  public BadInputException(String reason, String remedy) {
    super(reason);
    this.reason = reason;
    this.remedy = remedy;
  }

  static BadInputException unreadable(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return new BadInputException("there is no such file", "check the path");
    }
    if (failure instanceof AccessDeniedException) {
      return new BadInputException("permission to read it is denied", "check its permissions");
    }
    return new BadInputException(
        "it cannot be read: " + TextFile.reason(failure), "check the path, or make the file again");
  }

  public InputProblem problemWith(Path file) {
    return new InputProblem(file, reason, remedy);
  }

  /** The same failure, of something inside a file, such as "member a.o". */
  BadInputException within(String place) {
    return place.isEmpty() ? this : new BadInputException(place + ": " + reason, remedy);
  }

  public static BadInputException lostFromCapture() {
    return new BadInputException(
        "its bitcode in the capture is missing or damaged",
        "touch it, and run the build under `unknot capture` again");
  }
}
