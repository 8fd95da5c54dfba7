package dev.unknot.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.unknot.model.toml.PolicyParser;
import dev.unknot.model.toml.TableException;
import dev.unknot.model.toml.TableParser;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a team has decided, as opposed to how its functions synchronise: the other half of {@code
 * unknot.toml}.
 *
 * @param blocking what each slow function waits for, by its name
 */
public record Policy(
    List<Setting> settings,
    List<Filter> filters,
    List<Order> orders,
    List<Contract> contracts,
    Map<String, String> blocking) {
  public static final Policy NONE =
      new Policy(List.of(), List.of(), List.of(), List.of(), Map.of());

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

  /** The slow functions of the C library and of this policy. */
  public Map<String, String> allBlocking() throws IOException {
    try (InputStream in = requireNonNull(Policy.class.getResourceAsStream("blocking.toml"))) {
      Map<String, String> all = new HashMap<>(parse(new String(in.readAllBytes(), UTF_8)).blocking);
      all.putAll(blocking);
      return all;
    } catch (TableException mistake) {
      throw new IOException(
          "blocking.toml:" + mistake.line() + ": " + mistake.getMessage(), mistake);
    }
  }
}
