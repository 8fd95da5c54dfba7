package dev.unknot.cli;

import static java.util.Objects.requireNonNull;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.UserError;
import dev.unknot.model.Policy;
import dev.unknot.model.Spelling;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * Gives a command the {@code [options]} of the configuration that its command line does not set.
 */
final class Defaults {
  private static final List<String> COMMAND_LINE_ONLY = List.of("config", "help", "version");

  /** These say together where reports go, so the command line replaces both or neither. */
  private static final List<String> OUTPUTS = List.of("--format", "--output");

  private Defaults() {}

  static void apply(Configuration configuration, ParseResult typed, Console console)
      throws UserError {
    boolean isCheck = typed.commandSpec().userObject() instanceof CheckCommand;
    for (Policy.Setting setting : configuration.policy().settings()) {
      String name = "--" + setting.name();
      Object value = read(setting, configuration, console);
      OptionSpec option = typed.commandSpec().findOption(name);
      boolean overruled =
          OUTPUTS.contains(name)
              ? !isCheck || OUTPUTS.stream().anyMatch(typed::hasMatchedOption)
              : typed.hasMatchedOption(name);
      if (option != null && !overruled) {
        option.setValue(value);
      }
    }
  }

  /** Parses one setting as {@code check} would, so that a mistake is blamed on its line. */
  private static Object read(Policy.Setting setting, Configuration configuration, Console console)
      throws UserError {
    CommandLine top = Commands.commandLine(List.of());
    CommandLine check = requireNonNull(top.getSubcommands().get("check"));
    List<String> known =
        check.getCommandSpec().options().stream()
            .map(option -> option.longestName().substring(2))
            .filter(name -> !COMMAND_LINE_ONLY.contains(name))
            .toList();
    if (!known.contains(setting.name())) {
      throw configuration.mistake(
          setting.line(),
          "unknown option `" + setting.name() + "`; " + Spelling.advice(setting.name(), known),
          console);
    }
    OptionSpec option = check.getCommandSpec().findOption(setting.name());
    try {
      if (setting.values().size() != 1 && !option.isMultiValue()) {
        throw new UserError("it takes one value, not a list");
      }
      Stream<String> words =
          setting.values().stream().map(value -> option.longestName() + "=" + value);
      top.parseArgs(Stream.concat(Stream.of("check"), words).toArray(String[]::new));
      check.<CheckCommand>getCommand().validate();
    } catch (ParameterException | UserError wrong) {
      String cause = (wrong.getCause() == null ? wrong : wrong.getCause()).getMessage();
      throw configuration.mistake(
          setting.line(), "option `" + setting.name() + "`: " + cause, console);
    }
    return besideFile(option.getValue(), configuration.file());
  }

  /** A path in the file means the same from every folder. */
  private static Object besideFile(Object value, Path file) {
    if (value instanceof List<?> values) {
      return values.stream().map(one -> besideFile(one, file)).toList();
    } else if (value instanceof Outputs.Wanted wanted && wanted.file() != null) {
      return new Outputs.Wanted(wanted.format(), file.resolveSibling(wanted.file()));
    }
    return value instanceof Path path && !path.toString().equals("-")
        ? file.resolveSibling(path)
        : value;
  }
}
