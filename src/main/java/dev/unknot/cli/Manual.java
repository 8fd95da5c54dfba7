package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.report.guide.RuleGuide;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the man page and the shell completion from the commands, so that they cannot drift. */
public final class Manual {
  private static final String CLOSING =
      """
      .SH ENVIRONMENT
      .TP
      .B JAVA_HOME
      The Java to run on, 17 or newer. Default: that of the java on the PATH.
      .TP
      .B UNKNOT_JAVA_OPTS
      More flags for the JVM, such as \\-Xmx8g.
      .TP
      .B WLLVM_BC_STORE
      The folder in which wllvm or gllvm kept copies of the bitcode.
      .TP
      .B NO_COLOR
      Turns colour off.
      .TP
      .B XDG_CACHE_HOME
      Where LLVM is unpacked. Default: ~/.cache.
      .SH EXAMPLE
      .nf
      unknot capture \\-\\- make \\-j8
      unknot check .unknot
      .fi
      .SH SEE ALSO
      The manual in share/doc/unknot of the installation.
      """;

  private final StringBuilder page = new StringBuilder();

  private Manual() {}

  /** The build runs this. The argument is the folder to write to. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createDirectories(Path.of(arguments[0]));
    CommandLine top = Commands.commandLine(List.of());
    Files.writeString(folder.resolve("unknot.1"), new Manual().page(top));
    Files.writeString(folder.resolve("unknot.bash"), AutoComplete.bash(Console.PROGRAM, top));
  }

  private String page(CommandLine top) throws IOException {
    page.append(".TH UNKNOT 1 \"\" \"unknot " + Commands.version() + "\"\n.SH NAME\n");
    text("unknot - find deadlocks in C and C++ programs");
    page.append(".SH SYNOPSIS\n.nf\n");
    for (CommandLine command : top.getSubcommands().values()) {
      text(command.getCommandSpec().usageMessage().customSynopsis());
    }
    page.append(".fi\n.SH COMMANDS\n");
    top.getSubcommands().values().forEach(command -> command(command.getCommandSpec()));
    page.append(".SH RULES\n");
    for (Rule rule : Rule.values()) {
      item(rule.id(), RuleGuide.of(rule).summary());
    }
    return page + CLOSING;
  }

  private void command(CommandSpec command) {
    page.append(".SS " + command.name() + "\n");
    text(command.usageMessage().description());
    for (ArgSpec operand : command.positionalParameters()) {
      item(operand.paramLabel(), operand.description());
    }
    for (OptionSpec option : command.options()) {
      String value = option.arity().max() == 0 ? "" : " " + option.paramLabel();
      item(String.join(", ", option.names()) + value, option.description());
    }
    command.usageMessage().exitCodeList().forEach((code, text) -> item("Status " + code, text));
    for (String footer : command.usageMessage().footer()) {
      page.append(".PP\n");
      text(footer.replace("%n", ""));
    }
  }

  private void item(String term, String... description) {
    page.append(".TP\n\\fB" + escape(term) + "\\fR\n");
    text(description);
  }

  private void text(String... lines) {
    for (String line : lines) {
      // A line that starts with a dot or a quote would be taken for a request.
      page.append("\\&" + escape(line) + "\n");
    }
  }

  private static String escape(String text) {
    return text.replace("\\", "\\e").replace("-", "\\-");
  }
}
