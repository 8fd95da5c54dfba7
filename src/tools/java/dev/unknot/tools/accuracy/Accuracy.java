package dev.unknot.tools.accuracy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.Failures;
import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.input.TextFile;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The command behind {@code scripts/accuracy}. */
@Command(
    name = "accuracy",
    description = "Hold the findings on real programs against their labels and fixed bugs.",
    sortOptions = false,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:Nothing was lost.",
      "1:A right finding has gone, or an expected bug is lost or is reported after its fix.",
      "2:Wrong usage, bad data, or a check that failed or was incomplete."
    })
public final class Accuracy implements Callable<Integer> {
  private static final int REGRESSED = 1;
  private static final int FAILED = 2;

  @Mixin final Options options = new Options();
  private final Console console;
  private final Precision precision = new Precision();
  private final Recall recall = new Recall();

  private Accuracy(Console console) {
    this.console = console;
  }

  public static void main(String[] args) {
    int status =
        run(
            new PrintStream(System.out, true, UTF_8),
            new PrintStream(System.err, true, UTF_8),
            args);
    // The launcher sets a base, to tell our statuses from those of a JVM that failed.
    System.exit(status + Integer.getInteger("unknot.status.base", 0));
  }

  static int run(PrintStream out, PrintStream err, String... args) {
    Console console = new Console(Path.of("").toAbsolutePath(), out, err);
    return new CommandLine(new Accuracy(console))
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(out, true, UTF_8))
        .setErr(new PrintWriter(err, true, UTF_8))
        .setExecutionExceptionHandler(
            (failure, line, parsed) -> {
              Failures.report(failure, console);
              return FAILED;
            })
        .execute(args);
  }

  @Override
  public Integer call() throws UserError, InterruptedException {
    List<Program> programs = Program.read(options.data);
    List<FixedBug> bugs = FixedBug.read(options.data);
    Set<String> known = new TreeSet<>();
    programs.forEach(program -> known.add(program.name()));
    bugs.forEach(bug -> known.addAll(List.of(bug.project(), bug.name())));
    options.prepare(known);
    try (Processes processes = new Processes()) {
      Runtime.getRuntime().addShutdownHook(new Thread(processes::close));
      Reports reports = new Reports(options, console, processes);
      for (Program program : programs) {
        if (options.selects(program.name())) {
          reports.of(program.name(), program.options()).ifPresent(found -> add(program, found));
        }
      }
      for (FixedBug bug : bugs) {
        if (options.seed == null
            && (options.selects(bug.project()) || options.selects(bug.name()))) {
          Optional<List<Result>> before =
              reports.of("fixed/" + bug.name() + "/before", bug.options());
          Optional<List<Result>> after =
              reports.of("fixed/" + bug.name() + "/after", bug.options());
          if (before.isPresent() && after.isPresent()) {
            recall.add(bug, before.get(), after.get());
          }
        }
      }
      precision.print(console.out());
      recall.print(console.out());
      return !reports.areWhole() ? FAILED : recall.hasRegressed() ? REGRESSED : 0;
    } catch (IOException e) {
      throw new UserError("TMPDIR", TextFile.reason(e) + "; set it to a writable folder");
    }
  }

  private void add(Program program, List<Result> results) {
    if (options.seed == null) {
      precision.add(program, results);
      recall.add(program, results);
    } else {
      Sample.rows(program, results, options.seed).forEach(console.out()::println);
    }
  }
}
