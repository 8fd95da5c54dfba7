package dev.unknot.frontend.input.compiler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.unknot.frontend.input.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns bitcode that is too new for our LLVM into text, with an installed LLVM that knows it. */
public final class Disassembler {
  /** A newer LLVM reads older bitcode, so a few versions past the producer's are tried too. */
  private static final int LATER_VERSIONS = 3;

  private static final Duration BASE_TIME = Duration.ofSeconds(30);
  private static final Duration TIME_PER_MEGABYTE = Duration.ofSeconds(10);

  private final SearchPath searchPath;
  private final Map<Integer, Optional<List<String>>> commands = new HashMap<>();

  public Disassembler(SearchPath searchPath) {
    this.searchPath = searchPath;
  }

  /** The text, one character for each byte, or nothing if no such LLVM is installed. */
  public Optional<String> text(byte[] bitcode, Producer producer) throws BadInputException {
    try {
      Optional<List<String>> command = command(producer.major());
      if (command.isEmpty()) {
        return Optional.empty();
      }
      Duration limit = BASE_TIME.plus(TIME_PER_MEGABYTE.multipliedBy(bitcode.length >> 20));
      Execution run = Execution.of(new ProcessBuilder(command.get()), bitcode, limit);
      if (run.status() != 0) {
        String error = run.firstError();
        throw new BadInputException(
            "the bitcode is damaged: "
                + (error.contains("error: ")
                    ? error.replaceFirst(".*error: ", "").replaceFirst(" \\(Producer: .*", "")
                    : "it crashes or hangs LLVM's reader"),
            "compile it again");
      }
      return Optional.of(new String(run.output(), ISO_8859_1));
    } catch (IOException e) {
      throw new BadInputException(
          "the installed LLVM cannot be run on it: " + e.getMessage(),
          "install LLVM " + producer.major() + " again");
    }
  }

  private synchronized Optional<List<String>> command(int major) throws IOException {
    Optional<List<String>> command = commands.get(major);
    if (command == null) {
      command = find(major);
      commands.put(major, command);
    }
    return command;
  }

  private Optional<List<String>> find(int major) throws IOException {
    for (int version = major; version <= major + LATER_VERSIONS; version++) {
      for (String name : List.of("llvm-dis-", "clang-")) {
        Path tool = searchPath.find(name + version);
        if (tool != null) {
          return Optional.of(commandOf(tool, name));
        }
      }
    }
    for (String name : List.of("llvm-dis", "clang")) {
      Path tool = searchPath.find(name);
      if (tool != null && Execution.majorVersion(tool, "--version") >= major) {
        return Optional.of(commandOf(tool, name));
      }
    }
    return Optional.empty();
  }

  private static List<String> commandOf(Path tool, String name) {
    return name.startsWith("llvm-dis")
        ? List.of(tool.toString(), "-o", "-", "-")
        : List.of(
            tool.toString(),
            "-w",
            "-fno-crash-diagnostics",
            "-Xclang",
            "-disable-llvm-passes",
            "-S",
            "-emit-llvm",
            "-o",
            "-",
            "-x",
            "ir",
            "-");
  }
}
