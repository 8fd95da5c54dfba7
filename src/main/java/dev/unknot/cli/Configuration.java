package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.input.TextFile;
import dev.unknot.model.Models;
import dev.unknot.model.Policy;
import dev.unknot.model.Table;
import dev.unknot.model.toml.TableException;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.TypeConversionException;

/** Finds and reads the user's {@code unknot.toml}. */
record Configuration(Path file, Models models, Policy policy, String text) {
  private static final String FILE_NAME = "unknot.toml";

  /** Room for some twenty thousand rows; a larger file was named by mistake. */
  private static final int MAX_MEGABYTES = 1;

  /** The built-in models, with the rows of the file named or else of the nearest one. */
  static Configuration read(@Nullable Path named, Console console) throws UserError {
    Path file = named == null ? nearest(console.folder()) : console.folder().resolve(named);
    if (file == null) {
      return new Configuration(
          console.folder().resolve(FILE_NAME), Models.builtIn(), Policy.NONE, "");
    }
    try {
      String text = TextFile.read(file, MAX_MEGABYTES);
      Configuration read =
          new Configuration(
              file, Models.builtIn().with(Table.parse(text)), Policy.parse(text), text);
      read.requireKnownRules(console);
      return read;
    } catch (TableException mistake) {
      throw new UserError(
          console.name(file) + ":" + mistake.line(), String.valueOf(mistake.getMessage()));
    } catch (IOException failure) {
      throw new UserError(
          console.name(file),
          "cannot read the configuration: "
              + TextFile.reason(failure)
              + "; name a readable TOML file with --config");
    }
  }

  private void requireKnownRules(Console console) throws UserError {
    for (Policy.Filter filter : policy.filters()) {
      try {
        filter.rules().forEach(rule -> Commands.choose(rule, Rule.values()));
      } catch (TypeConversionException unknown) {
        throw mistake(filter.line(), "rules: " + unknown.getMessage(), console);
      }
    }
  }

  UserError mistake(int line, String message, Console console) {
    return new UserError(console.name(file) + ":" + line, message);
  }

  private static @Nullable Path nearest(Path start) {
    for (Path folder = start; folder != null; folder = folder.getParent()) {
      if (Files.isRegularFile(folder.resolve(FILE_NAME))) {
        return folder.resolve(FILE_NAME);
      }
    }
    return null;
  }
}
