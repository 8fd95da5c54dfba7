package dev.unknot.benchmark;

import java.io.IOException;

/** Why nothing can be measured, in words for the user. */
final class BenchmarkException extends IOException {
  private static final long serialVersionUID = 1;

  BenchmarkException(String message) {
    super(message);
  }
}
