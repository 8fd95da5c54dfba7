package dev.unknot.cli;

import dev.unknot.check.Checker;
import dev.unknot.check.Request;
import dev.unknot.finding.Analysis;
import dev.unknot.finding.Confidence;
import dev.unknot.finding.Rule;
import dev.unknot.finding.Statistics;
import dev.unknot.input.Cache;
import dev.unknot.input.Loaded;
import dev.unknot.input.Loader;
import dev.unknot.input.SearchPath;
import dev.unknot.input.Target;
import dev.unknot.ir.Program;
import dev.unknot.llvm.NativeFiles;
import dev.unknot.report.Format;
import dev.unknot.report.Report;
import dev.unknot.report.Summary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** {@code unknot check}: loads, links, analyses and reports. */
@Command(
    name = "check",
    description = "Find deadlocks and misused locks.",
    customSynopsis = "unknot check [OPTION]... INPUT... [-- COMPILER-FLAG...]",
    sortOptions = false,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:No findings.",
      "1:Findings.",
      "2:Wrong usage, nothing readable, or an internal error.",
      "3:Incomplete: an input was unreadable, or time or memory ran out."
    })
final class CheckCommand implements Commands.Action {
  @Parameters(
      paramLabel = "INPUT",
      description =
          "A capture folder, a compile_commands.json, sources, bitcode, a folder of bitcode, or a binary built with wllvm, gllvm, -flto or -fembed-bitcode.")
  List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      completionCandidates = Commands.Formats.class,
      description = "text (default) or sarif.")
  Format format = Format.TEXT;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the report here, not to standard output.")
  @Nullable Path output;

  @Option(
      names = "--rules",
      split = ",",
      paramLabel = "RULE",
      completionCandidates = Commands.Rules.class,
      description = "Only these rules, or all. 'unknot explain' lists them.")
  List<String> ruleNames = new ArrayList<>();

  @Option(
      names = "--confidence",
      paramLabel = "LEVEL",
      completionCandidates = Commands.Levels.class,
      description = "Lowest confidence shown: high, medium (default) or low.")
  Confidence confidence = Confidence.MEDIUM;

  @Option(
      names = "--program",
      paramLabel = "NAME",
      description = "Of a build with several programs, check only this one.")
  String programName = "";

  @Option(
      names = "--library",
      description = "Take exported functions as threads. Implied without a main.")
  boolean library;

  @Option(
      names = "--entry",
      paramLabel = "FUNCTION",
      description = "Take this function as a thread too. Can be repeated.")
  List<String> entryNames = new ArrayList<>();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Default: the nearest unknot.toml.")
  @Nullable Path config;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Work on N cores. Default: all.")
  int jobs = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "Stop analysing then, and report what was found.")
  double timeLimit = Double.POSITIVE_INFINITY;

  @Option(
      names = "--cache-dir",
      paramLabel = "DIR",
      description = "Keep lowered modules and results here. Default: ~/.cache/unknot/results.")
  @Nullable Path cacheFolder;

  @Option(names = "--no-cache", description = "Neither read nor write the cache.")
  boolean noCache;

  @Option(names = "--stats", description = "Print times and counts to standard error.")
  boolean stats;

  @Option(names = "--exit-zero", description = "Exit with 0 even if there are findings.")
  boolean exitZero;

  private final List<String> compilerFlags;

  CheckCommand(List<String> compilerFlags) {
    this.compilerFlags = compilerFlags;
  }

  @Override
  public int run(Console console) throws UserError, IOException {
    long start = System.nanoTime();
    BooleanSupplier timeUp = () -> System.nanoTime() - start > timeLimit * 1e9;
    validate();
    Set<Rule> rules = rules();
    List<Path> files = inputs.stream().map(console.folder()::resolve).toList();
    Destination destination = Destination.of(output, files, console);
    Configuration configuration = Configuration.read(config, console);
    Cache cache = cache(console);
    Map<String, Duration> stages = new LinkedHashMap<>();

    long mark = System.nanoTime();
    Loaded loaded = load(files, console, cache, timeUp);
    boolean loadedInTime = !timeUp.getAsBoolean();
    stages.put("load", since(mark));
    loaded.problems().forEach(console::error);
    loaded.warnings().forEach(console::warning);
    if (loaded.programs().isEmpty()) {
      if (loaded.problems().isEmpty()) {
        throw new UserError("the inputs hold no code; name bitcode or source files");
      }
      return ExitStatus.FAILED;
    }
    List<Loaded.Linked> programs = chosen(loaded.programs(), console);
    Entries entries = new Entries(entryNames);
    entries.requireIn(programs.stream().flatMap(program -> program.units().stream()).toList());

    Merger merger = new Merger();
    List<String> checked = new ArrayList<>();
    Analyses analyses =
        new Analyses(
            loaded,
            cache,
            new Analyses.Method(
                units -> {
                  Program program = Program.link(units);
                  return Checker.run(
                      program,
                      configuration.models(),
                      new Request(rules, library, entries.in(program), jobs, timeUp));
                },
                List.of(rules, library, entryNames.size(), entryNames, configuration.text())
                    .toString(),
                timeUp));
    try (ProgressBar progress = new ProgressBar(console)) {
      List<Optional<Analysis>> results = analyses.of(programs, jobs, progress);
      for (int i = 0; i < programs.size(); i++) {
        String name = nameOf(programs.get(i), console);
        results
            .get(i)
            .ifPresent(
                result -> {
                  merger.add(name, result);
                  checked.add(name);
                });
      }
    }
    cache.trim();
    Analysis analysis = merger.result(programs.size());
    if (!loadedInTime) {
      analysis =
          new Analysis(
              analysis.findings(),
              analysis.coverage(),
              analysis.statistics(),
              Analysis.End.TIME_LIMIT);
    }
    stages.putAll(analysis.statistics().stages());

    mark = System.nanoTime();
    Report report =
        new Report(
            analysis,
            confidence,
            loaded.problems(),
            console.folder(),
            files,
            Commands.version(),
            new Report.Programs(checked, programs.size()));
    destination.write(format, report);
    stages.put("report", since(mark));
    stages.put("total", since(start));

    if (destination.isFile()) {
      Summary.coverage(report).forEach(console.err()::println);
    }
    if (stats) {
      Map<String, Long> counts = new LinkedHashMap<>(analysis.statistics().counts());
      counts.put("modules from the cache", (long) loaded.cached());
      counts.put("programs from the cache", (long) analyses.cached());
      Statistics statistics = new Statistics(stages, counts);
      Summary.statistics(report, statistics).forEach(console.err()::println);
    }
    int status = ExitStatus.of(report);
    return exitZero && status == ExitStatus.FINDINGS ? ExitStatus.CLEAN : status;
  }

  private void validate() throws UserError {
    if (inputs.isEmpty()) {
      throw new UserError("no input; name bitcode or source files, as in 'unknot check main.c'");
    }
    if (jobs < 1) {
      throw new UserError("--jobs must be 1 or more");
    }
    if (Double.isNaN(timeLimit) || timeLimit <= 0) {
      throw new UserError("--time-limit must be more than 0 seconds; leave it out for no limit");
    }
  }

  private Set<Rule> rules() throws UserError {
    Set<Rule> rules = EnumSet.noneOf(Rule.class);
    for (String name : ruleNames) {
      try {
        rules.addAll(
            name.strip().equals("all")
                ? EnumSet.allOf(Rule.class)
                : EnumSet.of(Commands.choose(name.strip(), Rule.values())));
      } catch (TypeConversionException unknown) {
        throw new UserError("--rules: " + unknown.getMessage());
      }
    }
    return rules.isEmpty() ? EnumSet.allOf(Rule.class) : rules;
  }

  private Cache cache(Console console) throws UserError {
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

  private Loaded load(List<Path> files, Console console, Cache cache, BooleanSupplier timeUp) {
    String store = System.getenv().getOrDefault("WLLVM_BC_STORE", "");
    try (ProgressBar progress = new ProgressBar(console)) {
      return Loader.load(
          new Loader.Request(
              files,
              compilerFlags,
              console.folder(),
              programName,
              store,
              SearchPath.ofEnvironment(),
              jobs),
          progress,
          cache,
          timeUp);
    }
  }

  private List<Loaded.Linked> chosen(List<Loaded.Linked> programs, Console console)
      throws UserError {
    List<Loaded.Linked> named =
        programs.stream()
            .filter(
                program ->
                    programName.isEmpty()
                        || Target.isCalled(program.name(), programName)
                        || nameOf(program, console).equals(programName))
            .toList();
    if (named.isEmpty()) {
      List<String> names = programs.stream().map(program -> nameOf(program, console)).toList();
      throw new UserError(
          names.equals(List.of(""))
              ? "--program: the inputs are one program; leave the option out"
              : "--program: `"
                  + programName
                  + "` is unknown; choose from "
                  + String.join(", ", names));
    }
    return named;
  }

  private static String nameOf(Loaded.Linked program, Console console) {
    return program.name().startsWith("/") ? console.name(Path.of(program.name())) : program.name();
  }

  private static Duration since(long mark) {
    return Duration.ofNanos(System.nanoTime() - mark);
  }
}
