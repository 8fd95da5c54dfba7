package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.cli.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.function.ToIntFunction;

/** What one command line did. */
record Run(int status, String out, String err) {
  /** The arguments are separated by single spaces. */
  static Run in(Path folder, String commandLine) {
    String[] args = commandLine.isEmpty() ? new String[0] : commandLine.split(" ", -1);
    return of(folder, console -> Main.run(args, folder, console.out(), console.err()));
  }

  static Run of(Path folder, ToIntFunction<Console> action) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        action.applyAsInt(
            new Console(
                folder, new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8)));
    return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  void assertRefused(String message) {
    assertThat(err).contains(message).hasLineCount(1);
    assertThat(out).isEmpty();
    assertThat(status).isEqualTo(2);
  }
}
