package dev.unknot.cli;

import dev.unknot.app.Stages;
import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.Destination;
import dev.unknot.cli.console.UserError;
import dev.unknot.ir.Global;
import dev.unknot.ir.Program;
import dev.unknot.model.Spelling;
import dev.unknot.report.Sources;
import dev.unknot.report.TopicFormat;
import dev.unknot.report.view.LockSurvey;
import dev.unknot.report.view.Topic;
import dev.unknot.rules.finding.Analysis;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** {@code unknot inspect}: one view of a program's concurrency. */
@Command(
    name = "inspect",
    description = "Show a program's threads, locks or shared data.",
    customSynopsis = "unknot inspect VIEW [OPTION]... INPUT... [-- COMPILER-FLAG...]",
    sortOptions = false)
final class InspectCommand implements Commands.Analysing {
  /** What can be shown. */
  enum Subject {
    THREADS,
    LOCKS,
    SHARED,
    QUEUES,
    CONTRACTS,
    SUMMARY
  }

  @Parameters(
      index = "0",
      paramLabel = "VIEW",
      description = "threads, locks, shared, queues, contracts or summary=FUNCTION.")
  String view = "";

  @Parameters(index = "1..*", paramLabel = "INPUT", description = ProgramOptions.INPUT)
  List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      completionCandidates = Commands.TopicFormats.class,
      description = "text (default), json or dot.")
  TopicFormat format = TopicFormat.TEXT;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the view here, not to standard output.")
  @Nullable Path output;

  @Option(
      names = "--cycle",
      split = ",",
      paramLabel = "LOCK",
      description = "With locks: say why this cycle is a finding, or why not.")
  List<String> cycle = new ArrayList<>();

  @Mixin ProgramOptions options = new ProgramOptions();

  private final List<String> compilerFlags;
  private @Nullable Topic topic;
  private @Nullable UserError mistake;

  InspectCommand(List<String> compilerFlags) {
    this.compilerFlags = compilerFlags;
  }

  @Override
  public ProgramOptions options() {
    return options;
  }

  @Override
  public int run(Configuration configuration, Console console) throws UserError {
    Subject subject = subject();
    List<Path> files = ProgramOptions.files(inputs, "inspect " + view, console);
    options.validate();
    Destination destination = Destination.of(output, files, console);
    Workload work = Workload.load(options, configuration, files, compilerFlags, console);
    if (work == null) {
      return ExitStatus.FAILED;
    }
    Program program = work.only(console);
    List<Global> functions = subject == Subject.SUMMARY ? summarised(program) : List.of();
    Analysis analysis =
        work.check(
            program,
            Set.of(),
            stages -> {
              try {
                topic = show(subject, functions, stages);
              } catch (UserError wrong) {
                mistake = wrong;
              }
            });
    work.cache().trim();
    if (mistake != null) {
      throw mistake;
    }
    Topic shown = topic;
    if (shown != null) {
      destination.write(
          (out, colour) -> format.write(shown, new Sources(console.folder(), files), out));
    }
    return ExitStatus.ofView(analysis.isComplete(), work.loaded(), console);
  }

  private Subject subject() throws UserError {
    Subject subject;
    try {
      subject = Commands.choose(view.split("=", 2)[0], Subject.values());
    } catch (TypeConversionException unknown) {
      throw new UserError("the view " + unknown.getMessage());
    }
    if ((subject == Subject.SUMMARY) != view.contains("=")) {
      throw new UserError(
          "`summary` takes a function, as in summary=main, and the other views take none");
    } else if (!cycle.isEmpty() && subject != Subject.LOCKS) {
      throw new UserError("--cycle goes with 'inspect locks'");
    }
    return subject;
  }

  private List<Global> summarised(Program program) throws UserError {
    Entries named = new Entries(List.of(view.split("=", 2)[1]));
    named.requireIn(program.units(), "summary");
    return named.in(program);
  }

  private Topic show(Subject subject, List<Global> functions, Stages stages) throws UserError {
    return switch (subject) {
      case THREADS -> stages.threadTree();
      case LOCKS -> locks(stages.lockSurvey());
      case SHARED -> stages.sharedView(new HashMap<>());
      case QUEUES -> stages.queueView(new HashMap<>());
      case CONTRACTS -> stages.contractView();
      case SUMMARY -> {
        List<Global> reached = functions.stream().filter(stages::isReached).toList();
        if (reached.isEmpty()) {
          String name = functions.get(0).name();
          throw new UserError(
              "`"
                  + name
                  + "` has no summary, as no thread reaches it or a table describes it; add --entry "
                  + name);
        }
        yield stages.summaries(reached);
      }
    };
  }

  private Topic locks(LockSurvey survey) throws UserError {
    Set<String> ring = new LinkedHashSet<>();
    for (String typed : cycle) {
      ring.add(
          survey
              .find(typed.strip())
              .orElseThrow(
                  () ->
                      new UserError(
                          "--cycle: `"
                              + typed
                              + "` is not the name of one lock; "
                              + Spelling.nearest(typed, survey.names())
                                  .map(near -> "did you mean `" + near + "`?")
                                  .orElse("'unknot inspect locks' lists them"))));
    }
    return ring.isEmpty() ? survey.whole() : survey.cycle(List.copyOf(ring));
  }
}
