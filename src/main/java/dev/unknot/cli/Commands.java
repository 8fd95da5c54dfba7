package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.UserError;
import dev.unknot.evidence.Confidence;
import dev.unknot.frontend.capture.Interceptor;
import dev.unknot.model.Spelling;
import dev.unknot.report.Format;
import dev.unknot.report.TopicFormat;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.TreeSet;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The top of the command line: parses the arguments and runs the command that they name. */
@Command(
    name = Console.PROGRAM,
    description = "Finds deadlocks in C and C++ programs.",
    synopsisSubcommandLabel = "COMMAND",
    footer = "%nRun 'unknot COMMAND --help' for a command's options.")
final class Commands {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      order = Integer.MAX_VALUE - 1,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      scope = ScopeType.INHERIT,
      order = Integer.MAX_VALUE,
      description = "Show the version.")
  boolean version;

  /** A subcommand, once picocli has filled in its options. */
  interface Action {
    int run(Console console) throws UserError, IOException;
  }

  /** A subcommand that reads a program, and with it the configuration. */
  interface Analysing {
    ProgramOptions options();

    int run(Configuration configuration, Console console) throws UserError, IOException;
  }

  /** The words that an option takes, for shell completion. */
  abstract static class Choices implements Iterable<String> {
    private final List<String> words;

    Choices(Enum<?>[] constants) {
      words = Arrays.stream(constants).map(Spelling::of).toList();
    }

    @Override
    public Iterator<String> iterator() {
      return words.iterator();
    }
  }

  static final class Formats extends Choices {
    Formats() {
      super(Format.values());
    }
  }

  static final class TopicFormats extends Choices {
    TopicFormats() {
      super(TopicFormat.values());
    }
  }

  static final class Levels extends Choices {
    Levels() {
      super(Confidence.values());
    }
  }

  static final class Rules extends Choices {
    Rules() {
      super(Rule.values());
    }
  }

  static final class Methods extends Choices {
    Methods() {
      super(Interceptor.Method.values());
    }
  }

  private Commands() {}

  static int execute(List<String> args, Console console) throws UserError, IOException {
    // picocli would take what follows "--" for more inputs.
    int dashes = args.contains("--") ? args.indexOf("--") : args.size();
    List<String> passedOn = args.subList(Math.min(dashes + 1, args.size()), args.size());
    CommandLine top = commandLine(passedOn);
    ParseResult parsed;
    try {
      parsed = top.parseArgs(args.subList(0, dashes).toArray(String[]::new));
    } catch (ParameterException wrong) {
      throw usageError(wrong);
    }
    for (CommandLine command : parsed.asCommandLineList()) {
      if (command.isUsageHelpRequested()) {
        console.out().print(command.getUsageMessage(CommandLine.Help.Ansi.OFF));
        return ExitStatus.CLEAN;
      }
      if (command.isVersionHelpRequested()) {
        console.out().println(Console.PROGRAM + " " + version());
        return ExitStatus.CLEAN;
      }
    }
    if (!parsed.hasSubcommand()) {
      console.err().print(top.getUsageMessage(CommandLine.Help.Ansi.OFF));
      return ExitStatus.FAILED;
    }
    Object chosen = parsed.subcommand().commandSpec().userObject();
    if (chosen instanceof Analysing command) {
      Configuration configuration = Configuration.read(command.options().config, console);
      Defaults.apply(configuration, parsed.subcommand(), console);
      return command.run(configuration, console);
    }
    return ((Action) chosen).run(console);
  }

  /** {@code passedOn} is what follows "--". */
  static CommandLine commandLine(List<String> passedOn) {
    return new CommandLine(new Commands())
        .addSubcommand(new CheckCommand(passedOn))
        .addSubcommand(new CaptureCommand(passedOn))
        .addSubcommand(new InspectCommand(passedOn))
        .addSubcommand(new BoundsCommand(passedOn))
        .addSubcommand(new ExplainCommand())
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .registerConverter(Outputs.Wanted.class, Outputs.Wanted::parse)
        .registerConverter(TopicFormat.class, word -> choose(word, TopicFormat.values()))
        .registerConverter(Confidence.class, word -> choose(word, Confidence.values()))
        .registerConverter(
            Interceptor.Method.class, word -> choose(word, Interceptor.Method.values()));
  }

  static String version() throws IOException {
    try (InputStream in = requireNonNull(Commands.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), UTF_8).strip();
    }
  }

  static <E extends Enum<?>> E choose(String word, E[] constants) {
    List<String> words = Arrays.stream(constants).map(Spelling::of).toList();
    if (!words.contains(word)) {
      throw new TypeConversionException(
          "`" + word + "` is unknown; " + Spelling.advice(word, words));
    }
    return constants[words.indexOf(word)];
  }

  private static UserError usageError(ParameterException wrong) {
    CommandLine command = wrong.getCommandLine();
    String seeHelp = "see '" + command.getCommandSpec().qualifiedName() + " --help'";
    if (wrong instanceof UnmatchedArgumentException stray && !stray.getUnmatched().isEmpty()) {
      String word = stray.getUnmatched().get(0);
      if (word.startsWith("-")) {
        String option = word.split("=", 2)[0];
        String advice =
            Spelling.nearest(option, new TreeSet<>(command.getCommandSpec().optionsMap().keySet()))
                .filter(near -> option.startsWith("--"))
                .map(near -> "did you mean `" + near + "`?")
                .orElse(
                    command.getCommand() instanceof Analysing
                        ? "compiler flags go after `--`; " + seeHelp
                        : seeHelp);
        return new UserError("unknown option `" + option + "`; " + advice);
      }
      if (!command.getSubcommands().isEmpty()) {
        String advice = Spelling.advice(word, command.getSubcommands().keySet());
        return new UserError("unknown command `" + word + "`; " + advice);
      }
      if (command.getCommand() instanceof CaptureCommand) {
        return new UserError("the build command goes after `--`, as in 'unknot capture -- make'");
      }
      return new UserError("unexpected argument `" + word + "`; " + seeHelp);
    }
    if (wrong.getCause() instanceof TypeConversionException cause && wrong.getArgSpec() != null) {
      String name =
          wrong.getArgSpec() instanceof CommandLine.Model.OptionSpec option
              ? option.longestName()
              : wrong.getArgSpec().paramLabel();
      return new UserError(name + ": " + cause.getMessage());
    }
    return new UserError(wrong.getMessage() + "; " + seeHelp);
  }
}
