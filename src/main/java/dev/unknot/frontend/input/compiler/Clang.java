package dev.unknot.frontend.input.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.Format;
import dev.unknot.frontend.input.Part;
import dev.unknot.frontend.input.TextFile;
import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.llvm.NativeFiles;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles sources to bitcode, with the system's clang if we can read its output, else our own. */
public final class Clang {
  /** The oldest that the tests cover. */
  private static final int OLDEST_VERSION = 14;

  /** No sane source file takes this long without optimisation. */
  private static final Duration TIME_LIMIT = Duration.ofMinutes(10);

  /** For a source in UTF-16 or UTF-32, which is converted in memory. */
  private static final int MAX_WIDE_MEGABYTES = 64;

  private static final byte[] NO_INPUT = {};

  /** A process that a signal ends has this status plus the signal's number. */
  private static final int SIGNALLED = 128;

  /** An error about the command line, which unlike one about the source has no line number. */
  private static final Pattern COMMAND_ERROR = Pattern.compile("(?m)^(?:[\\w.+-]+: )?error: (.*)");

  private static final Pattern QUOTED = Pattern.compile("'([^']+)'");

  private final SearchPath searchPath;
  private final NativeFiles natives;
  private final Set<String> rejected = ConcurrentHashMap.newKeySet();
  private @Nullable List<String> driver;

  public Clang(SearchPath searchPath, NativeFiles natives) {
    this.searchPath = searchPath;
    this.natives = natives;
  }

  /** The flags of builds that were left out so far because clang refuses them. */
  public Set<String> rejectedFlags() {
    return new TreeSet<>(rejected);
  }

  public byte[] compile(Part.Source source) throws BadInputException {
    Execution run;
    try {
      run = source.fromBuild() ? runAdapting(source) : run(source, source.flags());
    } catch (InterruptedIOException e) {
      throw stopped();
    } catch (IOException e) {
      throw new BadInputException(
          "clang cannot be run: " + e.getMessage(),
          "install clang " + OLDEST_VERSION + " to " + Producer.NEWEST_READABLE);
    }
    if (run.status() > SIGNALLED && run.errors().isBlank()) {
      throw stopped();
    }
    if (run.status() != 0) {
      throw failure(source, run.firstError());
    }
    if (Format.of(source.file(), run.output()) != Format.BITCODE) {
      throw new BadInputException(
          "clang made no bitcode of it", "drop compiler flags that choose another output, like -E");
    }
    return run.output();
  }

  /** Asks clang which flags it refuses, since no list of GCC's would stay complete. */
  private Execution runAdapting(Part.Source source) throws IOException {
    List<String> flags = new ArrayList<>(source.flags());
    // What clang calls unknown is so for every unit. Other refusals depend on target and language.
    flags.removeIf(flag -> rejected.contains(flag) && flag.startsWith("-f"));
    // Newer clangs make errors of what GCC only warns about.
    flags.add("-Wno-everything");
    Execution run = run(source, flags);
    for (List<String> blamed = blamed(run, flags); !blamed.isEmpty(); blamed = blamed(run, flags)) {
      rejected.addAll(blamed);
      flags.removeAll(blamed);
      run = run(source, flags);
    }
    if (run.status() != 0 && run.firstError().contains("file not found")) {
      // Headers such as omp.h and quadmath.h come with GCC.
      String library =
          run(List.of("-print-libgcc-file-name"), source.directory(), NO_INPUT).text().strip();
      flags.addAll(List.of("-idirafter", Path.of(library).resolveSibling("include").toString()));
      run = run(source, flags);
    }
    return run;
  }

  private static List<String> blamed(Execution run, List<String> flags) {
    List<String> blamed = new ArrayList<>();
    Matcher error = COMMAND_ERROR.matcher(run.status() == 0 ? "" : run.errors());
    while (error.find()) {
      String message = error.group(1).replaceFirst("; did you mean.*", "");
      List<String> quoted = QUOTED.matcher(message).results().map(name -> name.group(1)).toList();
      flags.stream()
          .filter(flag -> flag.matches("-[fm].+|--?(std|stdlib|target)=.*"))
          .filter(flag -> quoted.stream().anyMatch(name -> isNamed(flag, name, message)))
          .findFirst()
          .ifPresent(blamed::add);
    }
    return blamed;
  }

  /** Clang quotes a whole flag, its part up to "=", or only its value. */
  private static boolean isNamed(String flag, String name, String message) {
    if (flag.startsWith("--target=")) {
      return message.contains("unknown target triple");
    }
    return flag.equals(name)
        || flag.startsWith(name.endsWith("=") ? name : name + "=")
        || flag.endsWith("=" + name);
  }

  private Execution run(Part.Source source, List<String> flags) throws IOException {
    // Without -fstandalone-debug, many classes are only declared in the debug info.
    List<String> arguments =
        new ArrayList<>(
            List.of("-x", source.language(), "-g", "-O0", "-fstandalone-debug", "-pthread"));
    boolean cxx = source.language().contains("++");
    boolean languageGiven = flags.stream().anyMatch(flag -> flag.startsWith("-x"));
    for (String flag : flags) {
      // One list of flags serves the sources of both languages.
      if (languageGiven || !flag.startsWith("-std=") || flag.contains("++") == cxx) {
        arguments.add(flag);
      }
    }
    arguments.addAll(List.of("-w", "-fno-color-diagnostics", "-fno-crash-diagnostics"));
    // A name that starts with - or @ would be taken for an option.
    Path safe = Path.of(".").resolve(source.file());
    arguments.addAll(List.of("-c", "-emit-llvm", "-o", "-", safe.toString()));
    Execution run = run(arguments, source.directory(), NO_INPUT);
    if (run.status() != 0 && isWide(source.file())) {
      // Clang reads only UTF-8. The converted text stands in for the file, under the file's name.
      arguments.addAll(List.of("-Xclang", "-remap-file", "-Xclang", safe + ";/dev/stdin"));
      byte[] text = TextFile.read(source.file(), MAX_WIDE_MEGABYTES).getBytes(UTF_8);
      run = run(arguments, source.directory(), text);
    }
    return run;
  }

  private static boolean isWide(Path file) {
    try {
      return TextFile.isWide(Slice.of(file).head(4));
    } catch (IOException unreadable) {
      // Clang has said so already.
      return false;
    }
  }

  private Execution run(List<String> arguments, Path directory, byte[] input) throws IOException {
    List<String> command = new ArrayList<>(driver());
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
    return Execution.of(builder, input, TIME_LIMIT);
  }

  /** A capture remembers this, so it must not blame the source. */
  private static BadInputException stopped() {
    return new BadInputException(
        "clang was stopped while compiling it, by Ctrl-C or for lack of memory",
        "try again; for a capture, touch it first so that the build compiles it");
  }

  private static BadInputException failure(Part.Source source, String error) {
    if (error.contains("byte order mark detected")) {
      return new BadInputException("it does not compile: " + error, "save that file as UTF-8");
    }
    boolean header = error.contains("file not found");
    if (source.fromBuild()) {
      return new BadInputException(
          "clang does not compile it: " + error,
          header
              ? "install the header, or run the build so that it is generated"
              : "make the code acceptable to clang, if need be under `#ifdef __clang__`");
    }
    if (!Format.isNamedAsSource(source.file())) {
      return new BadInputException(
          "it is not bitcode or LLVM IR, and does not compile as C or C++: " + error,
          BadInputException.NAME_AN_INPUT);
    }
    return new BadInputException(
        "it does not compile: " + error,
        header
            ? "install the missing header, or name its folder after `--`, as in `-- -Iinclude`"
            : "fix the error, or give the compiler flags that it needs after `--`");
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
      Path found = searchPath.find("clang-" + version);
      if (found != null) {
        return found;
      }
    }
    Path plain = searchPath.find("clang");
    int version = plain == null ? 0 : Execution.majorVersion(plain, "-dumpversion");
    // Where there is no bundled clang, a newer one has to do, and its output is translated.
    boolean usable = version <= Producer.NEWEST_READABLE || !NativeFiles.areSupported();
    return version >= OLDEST_VERSION && usable ? plain : null;
  }
}
