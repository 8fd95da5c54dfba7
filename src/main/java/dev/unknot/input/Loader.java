package dev.unknot.input;

import java.nio.file.Path;
import java.util.List;

/** Loads bitcode, textual IR and C or C++ sources. */
public final class Loader {
  private Loader() {}

  /** Loads up to {@code jobs} inputs at a time, compiling sources with {@code compilerFlags}. */
  public static Loaded load(List<Path> inputs, List<String> compilerFlags, int jobs) {
    throw new UnsupportedOperationException("loading is not written yet");
  }
}
