package dev.unknot.cli;

import dev.unknot.bounds.LoopBounds;
import dev.unknot.budget.Budgets;
import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.Destination;
import dev.unknot.cli.console.UserError;
import dev.unknot.ir.Program;
import dev.unknot.model.Models;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.report.Sources;
import dev.unknot.report.TopicFormat;
import dev.unknot.rules.finding.Listing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code unknot bounds}: how often loops go round, and how long locks can be held. */
@Command(
    name = "bounds",
    description = "Bound the rounds of loops, and the work done under locks.",
    customSynopsis = "unknot bounds [OPTION]... INPUT... [-- COMPILER-FLAG...]",
    sortOptions = false)
final class BoundsCommand implements Commands.Analysing {
  @Parameters(paramLabel = "INPUT", description = ProgramOptions.INPUT)
  List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--critical-sections",
      description = "For each lock, the cost of the work under it and the calls that block.")
  boolean criticalSections;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text (default) or json.")
  TopicFormat format = TopicFormat.TEXT;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the bounds here, not to standard output.")
  @Nullable Path output;

  @Mixin ProgramOptions options = new ProgramOptions();

  private final List<String> compilerFlags;
  private @Nullable Listing listing;

  BoundsCommand(List<String> compilerFlags) {
    this.compilerFlags = compilerFlags;
  }

  @Override
  public ProgramOptions options() {
    return options;
  }

  @Override
  public int run(Configuration configuration, Console console) throws UserError, IOException {
    List<Path> files = ProgramOptions.files(inputs, "bounds", console);
    options.validate();
    if (format == TopicFormat.DOT) {
      throw new UserError("--format: bounds are no graph; choose from text, json");
    }
    Destination destination = Destination.of(output, files, console);
    Workload work = Workload.load(options, configuration, files, compilerFlags, console);
    if (work == null) {
      return ExitStatus.FAILED;
    }
    Program program = work.only(console);
    boolean finished = criticalSections ? findSections(program, work) : findBounds(program, work);
    work.cache().trim();
    Listing found = listing;
    if (found != null) {
      destination.write(
          (out, colour) -> format.write(found, new Sources(console.folder(), files), out));
    }
    return ExitStatus.ofView(finished, work.loaded(), console);
  }

  private boolean findSections(Program program, Workload work) throws IOException {

    Map<String, String> slow = work.configuration().policy().allBlocking();
    return work.check(program, Set.of(), stages -> listing = stages.criticalSections(slow))
        .isComplete();
  }

  /** Every function that others could call gets a bound, whether or not main reaches it. */
  private boolean findBounds(Program program, Workload work) {
    Models models = work.configuration().models().withConventionsOf(program);
    Budgets budgets = new Budgets(work.timeUp());
    try {
      List<Root> roots =
          Root.initial(program, models, true, new Entries(options.entryNames).in(program));
      listing = LoopBounds.of(Memory.analyse(program, models, roots, budgets));
    } catch (CancellationException timeIsUp) {
      return false;
    }
    return !budgets.timedOut();
  }
}
