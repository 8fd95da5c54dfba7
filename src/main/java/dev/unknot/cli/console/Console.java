package dev.unknot.cli.console;

import dev.unknot.frontend.input.InputProblem;
import dev.unknot.report.Printable;
import dev.unknot.report.Sources;
import dev.unknot.report.Style;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;

/** Where a run takes place: its absolute working folder and its two streams. */
public record Console(Path folder, PrintStream out, PrintStream err, Terminal terminal) {
  public static final String PROGRAM = "unknot";

  public Console(Path folder, PrintStream out, PrintStream err) {
    this(folder, out, err, Terminal.NONE);
  }

  /** What to call a file in a message. */
  public String name(Path file) {
    return new Sources(folder, List.of()).name(file.toString());
  }

  public void error(String place, String message) {
    say(place, "error", message);
  }

  public void error(InputProblem problem) {
    error(name(problem.file()), problem.cause() + "; " + problem.remedy());
  }

  public void warning(InputProblem problem) {
    warning(name(problem.file()), problem.cause() + "; " + problem.remedy());
  }

  public void warning(String place, String message) {
    say(place, "warning", message);
  }

  /** A message's further lines, such as a compiler's, are indented so that none poses as ours. */
  private void say(String place, String level, String message) {
    boolean colour = terminal.err() && terminal.colour();
    String prefix =
        Style.STRONG.paint(place + ": ", colour) + Style.ofLevel(level).paint(level + ": ", colour);
    for (String line : message.lines().toList()) {
      err.println(prefix + Printable.of(line));
      prefix = "  ";
    }
  }
}
