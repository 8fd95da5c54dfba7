package dev.unknot.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.llvm.NativeFiles;
import dev.unknot.llvm.Subprocess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles sources to bitcode, with the system's clang if we can read its output, else our own. */
final class Clang {
  /** The oldest that the tests cover. */
  private static final int OLDEST_VERSION = 14;

  /** No sane source file takes this long without optimisation. */
  private static final Duration TIME_LIMIT = Duration.ofMinutes(10);

  @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
  private record Run(int status, byte[] output, String errors) {}

  private final List<String> flags;
  private final String searchPath;
  private final NativeFiles natives;
  private @Nullable List<String> driver;

  /** The search path is a list of folders, as in $PATH. */
  Clang(List<String> flags, String searchPath, NativeFiles natives) {
    this.flags = flags;
    this.searchPath = searchPath;
    this.natives = natives;
  }

  byte[] compile(Path source, Format language) throws BadInputException {
    Run run;
    try {
      run = run(command(source, language));
    } catch (IOException e) {
      throw new BadInputException(
          "clang cannot be run: " + e.getMessage(),
          "install clang " + OLDEST_VERSION + " to " + Producer.NEWEST_READABLE);
    }
    if (run.status() != 0) {
      throw failure(source, run);
    }
    if (Format.of(source, run.output()) != Format.BITCODE) {
      throw new BadInputException(
          "clang made no bitcode of it", "drop compiler flags that choose another output, like -E");
    }
    return run.output();
  }

  private List<String> command(Path source, Format language) throws IOException {
    boolean cxx = language == Format.CXX;
    List<String> command = new ArrayList<>(driver());
    // Without -fstandalone-debug, many classes are only declared in the debug info.
    command.addAll(List.of("-x", cxx ? "c++" : "c", "-g", "-O0", "-fstandalone-debug", "-pthread"));
    boolean languageGiven = flags.stream().anyMatch(flag -> flag.startsWith("-x"));
    for (String flag : flags) {
      // One list of flags serves the sources of both languages.
      if (languageGiven || !flag.startsWith("-std=") || flag.contains("++") == cxx) {
        command.add(flag);
      }
    }
    command.addAll(List.of("-w", "-fno-color-diagnostics", "-fno-crash-diagnostics"));
    // A name that starts with - or @ would be taken for an option.
    Path safe = source.isAbsolute() ? source : Path.of(".").resolve(source);
    command.addAll(List.of("-c", "-emit-llvm", "-o", "-", safe.toString()));
    return command;
  }

  private static BadInputException failure(Path source, Run run) {
    if (!Format.isNamedAsSource(source)) {
      return new BadInputException(
          "it is not bitcode or LLVM IR, and does not compile as C or C++: " + firstError(run),
          BadInputException.NAME_AN_INPUT);
    }
    String error = firstError(run);
    return new BadInputException(
        "it does not compile: " + error,
        error.contains("file not found")
            ? "install the missing header, or name its folder after `--`, as in `-- -Iinclude`"
            : "fix the error, or give the compiler flags that it needs after `--`");
  }

  private static String firstError(Run run) {
    return run.errors()
        .lines()
        .filter(line -> line.contains("error: "))
        .findFirst()
        .or(() -> run.errors().lines().findFirst())
        .map(line -> line.startsWith("./") ? line.substring(2) : line)
        .orElse("clang ended with status " + run.status());
  }

  private synchronized List<String> driver() throws IOException {
    if (driver == null) {
      Path system = systemClang();
      if (system != null) {
        driver = List.of(system.toString());
      } else if (NativeFiles.areSupported()) {
        Path bundled = natives.clang();
        driver = List.of(bundled.toString(), "-resource-dir", String.valueOf(bundled.getParent()));
      } else {
        throw new IOException("none was found");
      }
    }
    return driver;
  }

  private @Nullable Path systemClang() throws IOException {
    for (int version = Producer.NEWEST_READABLE; version >= OLDEST_VERSION; version--) {
      Path found = find("clang-" + version);
      if (found != null) {
        return found;
      }
    }
    Path plain = find("clang");
    if (plain == null) {
      return null;
    }
    String text = new String(run(List.of(plain.toString(), "-dumpversion")).output(), UTF_8);
    Matcher major = Pattern.compile("\\d{1,3}").matcher(text);
    int version = major.lookingAt() ? Integer.parseInt(major.group()) : 0;
    return version >= OLDEST_VERSION && version <= Producer.NEWEST_READABLE ? plain : null;
  }

  private @Nullable Path find(String name) {
    for (String folder : searchPath.split(File.pathSeparator, -1)) {
      File file = new File(folder, name);
      if (!folder.isEmpty() && file.isFile() && file.canExecute()) {
        return file.toPath();
      }
    }
    return null;
  }

  private static Run run(List<String> command) throws IOException {
    Subprocess clang = new Subprocess(new ProcessBuilder(command));
    Run run;
    try (clang) {
      run =
          clang.within(
              TIME_LIMIT,
              process -> {
                process.getOutputStream().close();
                byte[] output = process.getInputStream().readAllBytes();
                return new Run(process.waitFor(), output, "");
              });
    }
    String errors =
        clang.overran() ? "clang ran for " + TIME_LIMIT.toMinutes() + " minutes" : clang.errors();
    return new Run(run.status(), run.output(), errors);
  }
}
