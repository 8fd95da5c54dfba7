package dev.unknot.tools.accuracy;

import dev.unknot.cli.console.UserError;
import dev.unknot.model.Spelling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line of {@code scripts/accuracy}. */
final class Options {
  private static final Path CHECKOUT = Path.of(System.getProperty("unknot.checkout", ""));

  @Parameters(
      paramLabel = "CAPTURES",
      description = "Holds NAME for each program, and fixed/PROJECT-FIX/{before,after}.")
  Path captures = Path.of("");

  @Option(
      names = "--program",
      paramLabel = "NAME",
      description = "Only this program and its fixed bugs, or this PROJECT-FIX. Can be repeated.")
  List<String> names = new ArrayList<>();

  @Option(names = "--unknot", paramLabel = "LAUNCHER", description = "Default: scripts/unknot.")
  Path launcher = CHECKOUT.resolve("scripts/unknot");

  @Option(names = "--data", paramLabel = "DIR", description = "The .tsv files. Default: accuracy.")
  Path data = CHECKOUT.resolve("accuracy");

  @Option(
      names = "--reports",
      paramLabel = "DIR",
      description = "Keep SARIF and text reports here.")
  @Nullable Path reports;

  @Option(names = "--reuse", description = "Read the reports in --reports instead of checking.")
  boolean reuse;

  @Option(
      names = "--sample",
      paramLabel = "SEED",
      description = "Only print the findings to label next, as rows of the ledger.")
  @Nullable Long seed;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  boolean selects(String name) {
    return names.isEmpty() || names.contains(name);
  }

  /** Finds the mistakes that should not wait for a long check, and makes the reports' folder. */
  void prepare(Collection<String> known) throws UserError {
    for (String name : names) {
      if (!known.contains(name)) {
        throw new UserError(
            "--program", "`" + name + "` is unknown; " + Spelling.advice(name, known));
      }
    }
    if (reuse && reports == null) {
      throw new UserError("--reuse", "there is no folder to read; name it with --reports");
    } else if (!reuse && !Files.isDirectory(captures)) {
      throw new UserError(captures.toString(), "it is not a folder; name that of the captures");
    } else if (!reuse && !(Files.isRegularFile(launcher) && Files.isExecutable(launcher))) {
      throw new UserError(launcher.toString(), "it cannot be run; give --unknot a launcher's path");
    } else if (!reuse && reports != null) {
      try {
        Files.createDirectories(reports);
      } catch (IOException e) {
        throw new UserError(reports.toString(), "it cannot be made a folder; change --reports");
      }
    }
  }
}
