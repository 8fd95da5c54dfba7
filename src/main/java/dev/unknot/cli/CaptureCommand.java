package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.capture.Capture;
import dev.unknot.frontend.capture.CaptureFolder;
import dev.unknot.frontend.capture.Interceptor;
import dev.unknot.frontend.capture.WatchedBuild;
import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.TextFile;
import dev.unknot.frontend.input.command.Invocation.Product;
import dev.unknot.report.Printable;
import dev.unknot.report.Words;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code unknot capture}: runs a build unchanged, and says what was kept of it. */
@Command(
    name = "capture",
    description = "Run a build and keep its bitcode, for 'unknot check DIR'.",
    customSynopsis = "unknot capture [OPTION]... -- BUILD-COMMAND...",
    sortOptions = false,
    footer = "%nThe exit status is the build's, or 2 if the capture cannot start or be saved.")
final class CaptureCommand implements Commands.Action {
  /** The launcher runs Java in a UTF-8 locale. This holds "=" and the user's LC_ALL, if any. */
  private static final String CALLER_LOCALE = "unknot.caller.locale";

  /** What a shell gives for a command that it cannot find. */
  private static final int NOT_FOUND = 127;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "DIR",
      description = "The folder to make or bring up to date. Default: .unknot.")
  Path output = Path.of(CaptureFolder.DEFAULT_NAME);

  @Option(
      names = "--intercept",
      paramLabel = "METHOD",
      completionCandidates = Commands.Methods.class,
      description = "How compilers are noticed: preload (default on Linux) or path.")
  Interceptor.@Nullable Method method;

  private final List<String> command;

  CaptureCommand(List<String> command) {
    this.command = command;
  }

  @Override
  public int run(Console console) throws UserError {
    if (command.isEmpty()) {
      throw new UserError("no build command; give one after `--`, as in 'unknot capture -- make'");
    }
    Path folder = console.folder().resolve(output).normalize();
    ProcessBuilder build = builder(console);
    try (WatchedBuild watched = new WatchedBuild(folder)) {
      Interceptor.Method used = watched.prepare(build, method);
      int status = watched.run(build);
      WatchedBuild.Outcome outcome = watched.finish();
      if (status != NOT_FOUND || outcome.compiled() > 0) {
        summarise(outcome, used, status, console.name(folder), console);
      }
      return status;
    } catch (BadInputException e) {
      InputProblem problem = e.problemWith(folder);
      throw new UserError(console.name(folder), problem.cause() + "; " + problem.remedy());
    } catch (IOException e) {
      String reason = e instanceof FileAlreadyExistsException ? "it is a file" : TextFile.reason(e);
      throw new UserError(
          console.name(folder),
          "cannot write the capture: " + reason + "; name another folder with -o");
    }
  }

  private ProcessBuilder builder(Console console) {
    // env looks the command up on the build's PATH, and reports one that is missing as a shell
    // does.
    List<String> words = new ArrayList<>(List.of("/usr/bin/env", "--"));
    words.addAll(command);
    ProcessBuilder build = new ProcessBuilder(words).directory(console.folder().toFile());
    Map<String, String> environment = build.inheritIO().environment();
    String locale = System.getProperty(CALLER_LOCALE);
    if (locale != null && locale.isEmpty()) {
      environment.remove("LC_ALL");
    } else if (locale != null) {
      environment.put("LC_ALL", locale.substring(1));
    }
    return build;
  }

  private static void summarise(
      WatchedBuild.Outcome outcome,
      Interceptor.Method method,
      int status,
      String folder,
      Console console) {
    List<Capture.Compiled> units = outcome.capture().units();
    List<InputProblem> missed =
        units.stream().map(Capture.Compiled::problem).filter(Objects::nonNull).toList();
    int captured = (int) units.stream().filter(unit -> !unit.bitcode().isEmpty()).count();
    int others = units.size() - captured - missed.size();
    outcome.lost().forEach(console::warning);
    missed.stream().distinct().forEach(console::warning);
    if (captured == 0 && missed.isEmpty()) {
      console.warning(Console.PROGRAM, "no C or C++ compile was seen\n" + advice(method));
      return;
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        "unknot: captured %d of %s in %s%s"
            .formatted(
                captured,
                Words.count(captured + missed.size(), "unit"),
                folder,
                outcome.compiled() == captured ? "" : ", " + outcome.compiled() + " in this run"));
    List<Capture.Link> links = outcome.capture().links();
    int programs = (int) links.stream().filter(l -> l.product() == Product.EXECUTABLE).count();
    int libraries =
        (int) links.stream().filter(l -> l.product() != Product.OBJECT).count() - programs;
    lines.add(
        "  linked into %s and %d %s"
            .formatted(
                Words.count(programs, "executable"),
                libraries,
                libraries == 1 ? "library" : "libraries"));
    if (others > 0) {
      lines.add("  left out " + Words.count(others, "unit") + " in assembly or another language");
    }
    if (!outcome.rejectedFlags().isEmpty()) {
      lines.add(
          "  flags that clang rejects were dropped: " + String.join(" ", outcome.rejectedFlags()));
    }
    if (status != 0) {
      lines.add("  the build failed with status " + status + ", so units may be missing");
    }
    if (captured > 0) {
      lines.add("  next: unknot check " + (folder.matches("[\\w./-]+") ? folder : quoted(folder)));
    }
    lines.forEach(line -> console.err().println(Printable.of(line)));
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  private static String advice(Interceptor.Method method) {
    return "If the build was up to date, clean it and capture it again.\n"
        + (method == Interceptor.Method.PRELOAD
            ? "If the compiler is statically linked, use `--intercept path`.\n"
            : "If the build names its compiler by an absolute path, configure it afresh under"
                + " `unknot capture` too, with a plain name as in CC=cc.\n")
        + "If it compiles in a container, in a daemon or with a cleared environment, check its"
        + " compile_commands.json instead.";
  }
}
