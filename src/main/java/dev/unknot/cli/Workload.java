package dev.unknot.cli;

import dev.unknot.app.Pipeline;
import dev.unknot.app.Request;
import dev.unknot.app.Stages;
import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.ProgressBar;
import dev.unknot.cli.console.UserError;
import dev.unknot.frontend.input.Cache;
import dev.unknot.frontend.input.Loaded;
import dev.unknot.frontend.input.Loader;
import dev.unknot.frontend.input.Target;
import dev.unknot.frontend.input.compiler.SearchPath;
import dev.unknot.ir.Program;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Unit;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Rule;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The programs that a command has loaded, and the time that it has for them. */
record Workload(
    ProgramOptions options,
    Configuration configuration,
    Loaded loaded,
    List<Loaded.Linked> programs,
    Cache cache,
    BooleanSupplier timeUp) {
  /** Loads the inputs, and says what was wrong with them. Gives null if nothing could be read. */
  static @Nullable Workload load(
      ProgramOptions options,
      Configuration configuration,
      List<Path> files,
      List<String> compilerFlags,
      Console console)
      throws UserError {
    long start = System.nanoTime();
    BooleanSupplier timeUp = () -> System.nanoTime() - start > options.timeLimit * 1e9;
    Cache cache = options.cache(console);
    String store = System.getenv().getOrDefault("WLLVM_BC_STORE", "");
    Loaded loaded;
    try (ProgressBar progress = new ProgressBar(console)) {
      loaded =
          Loader.load(
              new Loader.Request(
                  files,
                  compilerFlags,
                  console.folder(),
                  options.programName,
                  store,
                  SearchPath.ofEnvironment(),
                  options.jobs),
              progress,
              cache,
              timeUp);
    }
    loaded.problems().forEach(console::error);
    loaded.warnings().forEach(console::warning);
    if (loaded.programs().isEmpty()) {
      if (loaded.problems().isEmpty()) {
        throw new UserError("the inputs hold no code; name bitcode or source files");
      }
      return null;
    }
    List<Loaded.Linked> programs = chosen(loaded.programs(), options.programName, console);
    new Entries(options.entryNames)
        .requireIn(
            programs.stream().flatMap(program -> program.units().stream()).toList(), "--entry");
    return new Workload(options, configuration, loaded, programs, cache, timeUp);
  }

  /** The one program that a view is of. */
  Program only(Console console) throws UserError {
    if (programs.size() > 1) {
      throw new UserError(
          "the inputs hold "
              + programs.size()
              + " programs; choose one with --program: "
              + String.join(
                  ", ", programs.stream().map(program -> nameOf(program, console)).toList()));
    }
    return Program.link(programs.get(0).units());
  }

  Analysis check(Program program, Set<Rule> rules, @Nullable Consumer<Stages> views) {
    Request request =
        new Request(
            rules,
            options.library,
            new Entries(options.entryNames).in(program),
            options.jobs,
            timeUp,
            configuration.policy());
    return Pipeline.run(program, configuration.models(), request, views);
  }

  /** All that a result depends on besides the units. */
  String settings(Set<Rule> rules) {
    return List.of(
            rules,
            options.library,
            options.entryNames.size(),
            options.entryNames,
            configuration.text())
        .toString();
  }

  /** The files that define the programs' own functions. */
  Set<String> sourceFiles() {
    Set<String> files = new HashSet<>();
    for (Unit unit : loaded.units()) {
      for (Symbol symbol : unit.symbols()) {
        if (symbol.body() != null && !symbol.location().library()) {
          files.add(symbol.location().file());
        }
      }
    }
    return files;
  }

  private static List<Loaded.Linked> chosen(
      List<Loaded.Linked> programs, String programName, Console console) throws UserError {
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

  static String nameOf(Loaded.Linked program, Console console) {
    return program.name().startsWith("/") ? console.name(Path.of(program.name())) : program.name();
  }
}
