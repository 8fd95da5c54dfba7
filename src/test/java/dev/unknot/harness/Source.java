package dev.unknot.harness;

import java.util.List;

/** A whole program in one file, with the compiler flags that it needs. */
public record Source(Language language, String text, List<String> flags) {
  /** Every program has this name, which says nothing of its answer. */
  static final String STEM = "program";

  /** How a language's files are named and compiled. */
  public enum Language {
    C(".c", "clang", "-std=gnu11"),
    CPP(".cpp", "clang++", "-std=c++17");

    final String suffix;
    final String driver;
    final String standard;

    Language(String suffix, String driver, String standard) {
      this.suffix = suffix;
      this.driver = driver;
      this.standard = standard;
    }
  }

  public static Source c(String text) {
    return new Source(Language.C, text, List.of());
  }
}
