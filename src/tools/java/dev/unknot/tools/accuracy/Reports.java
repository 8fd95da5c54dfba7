package dev.unknot.tools.accuracy;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.Failures;
import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.input.TextFile;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Gets each capture's findings. One that is missing or fails is named, and the rest go on. */
final class Reports {
  private final Options options;
  private final Console console;
  private final Processes processes;
  private final Path folder;
  private int read;
  private boolean failed;

  Reports(Options options, Console console, Processes processes) throws IOException {
    this.options = options;
    this.console = console;
    this.processes = processes;
    folder = options.reports == null ? processes.newFolder() : options.reports.toAbsolutePath();
  }

  /** {@code name} is the capture's path within the folder of captures. */
  Optional<List<Result>> of(String name, List<String> checkOptions) throws InterruptedException {
    Path report = folder.resolve(name.replace('/', '-'));
    Path sarif = Path.of(report + ".sarif");
    Path input = options.reuse ? sarif : options.captures.resolve(name);
    if (!Files.exists(input)) {
      console.warning(input.toString(), "it is missing, so it is skipped");
      return Optional.empty();
    }
    try {
      if (!options.reuse) {
        console.err().println("checking " + name);
        check(input, checkOptions, report);
      }
      List<Result> results = Result.read(sarif);
      read++;
      return Optional.of(results);
    } catch (UserError e) {
      Failures.report(e, console);
      failed = true;
      return Optional.empty();
    }
  }

  /** Whether every report that was there was whole. With none, a wrong folder would pass. */
  boolean areWhole() throws UserError {
    if (read == 0 && !failed) {
      Path empty = options.reuse ? folder : options.captures;
      throw new UserError(empty.toString(), "there is nothing to measure; check the folder");
    }
    return !failed;
  }

  private void check(Path capture, List<String> checkOptions, Path report)
      throws UserError, InterruptedException {
    List<String> command = new ArrayList<>(List.of(options.launcher.toAbsolutePath().toString()));
    command.addAll(List.of("check", "--confidence=low", "--no-cache", "--exit-zero"));
    command.addAll(
        List.of("--format=sarif=" + report + ".sarif", "--format=text=" + report + ".txt"));
    command.add(capture.toAbsolutePath().toString());
    command.addAll(checkOptions);
    try {
      // A later --reuse must not take an earlier report for that of a check that failed.
      Files.deleteIfExists(Path.of(report + ".sarif"));
      Files.deleteIfExists(Path.of(report + ".txt"));
      // In the data folder, an unknot.toml where the user happens to stand has no say.
      processes.run(options.data, command);
    } catch (IOException e) {
      String cause = String.join(": ", TextFile.reason(e).lines().limit(2).toList());
      throw new UserError(
          capture.toString(),
          "the check failed or is incomplete (" + cause + "); run `unknot check` on it for more");
    }
  }
}
