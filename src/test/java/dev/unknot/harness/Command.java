package dev.unknot.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code unknot check} on one program, in that program's folder. */
public final class Command {
  /** The exit status, and what was printed. */
  public record Result(int status, String out, String err) {}

  private final Path input;
  private final List<String> compilerFlags;

  private Command(Path input, List<String> compilerFlags) {
    this.input = input;
    this.compilerFlags = compilerFlags;
  }

  public static Command check(Source source, Route route, Path work) {
    return new Command(
        route.prepare(source, work), route == Route.SOURCE ? source.flags() : List.of());
  }

  public Path folder() {
    return input.getParent();
  }

  public Result run(String format, List<String> options) {
    List<String> arguments = new ArrayList<>(List.of("check", "--format", format));
    arguments.addAll(options);
    arguments.add(input.getFileName().toString());
    if (!compilerFlags.isEmpty()) {
      arguments.add("--");
      arguments.addAll(compilerFlags);
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            arguments.toArray(String[]::new),
            folder(),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8));
    return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
  }
}
