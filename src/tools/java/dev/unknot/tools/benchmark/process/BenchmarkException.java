package dev.unknot.tools.benchmark.process;

import java.io.IOException;

/** Why nothing can be measured, in words for the user. */
public final class BenchmarkException extends IOException {
  private static final long serialVersionUID = 1;

  public BenchmarkException(String message) {
    super(message);
  }
}
