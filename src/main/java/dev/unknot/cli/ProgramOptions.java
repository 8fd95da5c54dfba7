package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.input.Cache;
import dev.unknot.frontend.llvm.NativeFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that reads a program. */
final class ProgramOptions {
  static final String INPUT =
      "A capture folder, a compile_commands.json, sources, bitcode, a folder of bitcode, or a binary built with wllvm, gllvm, -flto or -fembed-bitcode.";

  /** Help lists these after a command's own options. */
  private static final int ORDER = 100;

  @Option(
      names = "--program",
      order = ORDER,
      paramLabel = "NAME",
      description = "Of a build with several programs, only this one.")
  String programName = "";

  @Option(
      names = "--library",
      order = ORDER + 1,
      description = "Take exported functions as threads. Implied without a main.")
  boolean library;

  @Option(
      names = "--entry",
      order = ORDER + 2,
      paramLabel = "FUNCTION",
      description = "Take this function as a thread too. Can be repeated.")
  List<String> entryNames = new ArrayList<>();

  @Option(
      names = "--config",
      order = ORDER + 3,
      paramLabel = "FILE",
      description = "Default: the nearest unknot.toml.")
  @Nullable Path config;

  @Option(
      names = {"-j", "--jobs"},
      order = ORDER + 4,
      paramLabel = "N",
      description = "Work on N cores. Default: all.")
  int jobs = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--time-limit",
      order = ORDER + 5,
      paramLabel = "SECONDS",
      description = "Stop analysing then, and report what was found.")
  double timeLimit = Double.POSITIVE_INFINITY;

  @Option(
      names = "--cache-dir",
      order = ORDER + 6,
      paramLabel = "DIR",
      description = "Keep lowered modules and results here. Default: ~/.cache/unknot/results.")
  @Nullable Path cacheFolder;

  @Option(
      names = "--no-cache",
      order = ORDER + 7,
      description = "Neither read nor write the cache.")
  boolean noCache;

  void validate() throws UserError {
    if (jobs < 1) {
      throw new UserError("--jobs must be 1 or more");
    }
    if (Double.isNaN(timeLimit) || timeLimit <= 0) {
      throw new UserError("--time-limit must be more than 0 seconds; leave it out for no limit");
    }
  }

  /** The inputs as absolute paths. */
  static List<Path> files(List<Path> inputs, String command, Console console) throws UserError {
    if (inputs.isEmpty()) {
      throw new UserError(
          "no input; name bitcode or source files, as in 'unknot " + command + " main.c'");
    }
    return inputs.stream().map(console.folder()::resolve).toList();
  }

  Cache cache(Console console) throws UserError {
    if (noCache) {
      return Cache.NONE;
    }
    if (cacheFolder == null) {
      String folder = System.getProperty("unknot.cache");
      return Cache.in(
          folder == null ? NativeFiles.userCache().resolve("results") : Path.of(folder));
    }
    Path folder = console.folder().resolve(cacheFolder);
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new UserError(
          console.name(folder), "it is not a folder; name one with --cache-dir, or use --no-cache");
    }
    return Cache.in(folder);
  }
}
