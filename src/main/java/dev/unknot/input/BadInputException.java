package dev.unknot.input;

import java.nio.file.Path;

/** Carries the cause and the remedy of an {@link InputProblem} up to the loader. */
final class BadInputException extends Exception {
  static final String NAME_AN_INPUT = "name a .bc, .ll, C or C++ file";

  private final String reason;
  private final String remedy;

  BadInputException(String reason, String remedy) {
    super(reason);
    this.reason = reason;
    this.remedy = remedy;
  }

  InputProblem problemWith(Path file) {
    return new InputProblem(file, reason, remedy);
  }
}
