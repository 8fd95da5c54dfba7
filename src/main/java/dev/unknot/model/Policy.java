package dev.unknot.model;

import java.util.List;

/**
 * What a team has decided, as opposed to what its functions do: the other half of {@code
 * unknot.toml}.
 */
public record Policy(
    List<Setting> settings, List<Filter> filters, List<Order> orders, List<Contract> contracts) {
  public static final Policy NONE = new Policy(List.of(), List.of(), List.of(), List.of());

  /** A command-line option, without its dashes. */
  public record Setting(String name, List<String> values, int line) {}

  /** Findings to leave out. An empty list asks for nothing, and the others must all match. */
  public record Filter(
      List<Glob> paths, List<Glob> functions, List<String> rules, String reason, int line) {}

  /** That one lock is to be taken before another, as a row says or as several rows imply. */
  public record Order(String first, String second) {}

  /** That two functions are to be called under one lock, or, if rejected, need not be. */
  public record Contract(String first, String second, boolean rejected) {}

  /** Reads the text of an {@code unknot.toml}, and stops at its first mistake. */
  public static Policy parse(String toml) throws TableException {
    return PolicyParser.parse(TableParser.open(toml));
  }
}
