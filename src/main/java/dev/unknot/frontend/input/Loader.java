package dev.unknot.frontend.input;

import dev.unknot.frontend.input.compiler.Clang;
import dev.unknot.frontend.input.compiler.Disassembler;
import dev.unknot.frontend.input.compiler.SearchPath;
import dev.unknot.frontend.llvm.NativeFiles;
import dev.unknot.frontend.llvm.Worker;
import dev.unknot.ir.Unit;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Loads whatever the user names, and sorts it into programs. A bad input costs only itself. */
public final class Loader {
  /**
   * What to load.
   *
   * @param folder where sources that the user names are compiled
   * @param program the one program of a capture that is wanted, or empty for all
   * @param bitcodeStore the value of WLLVM_BC_STORE, or empty
   * @param jobs how many parts to load at a time
   */
  public record Request(
      List<Path> inputs,
      List<String> compilerFlags,
      Path folder,
      String program,
      String bitcodeStore,
      SearchPath searchPath,
      int jobs) {}

  private final List<Part> parts;
  private final NativeFiles natives;
  private final Clang clang;
  private final Disassembler disassembler;
  private final Progress progress;
  private final Cache cache;
  private final BooleanSupplier timeUp;
  private final AtomicInteger next = new AtomicInteger();
  private final AtomicInteger done = new AtomicInteger();

  // Each part's slot in one of these is filled by the thread that took the part.
  private final InputReader.@Nullable Read[] units;
  private final @Nullable InputProblem[] problems;

  private Loader(
      List<Part> parts,
      SearchPath searchPath,
      NativeFiles natives,
      Progress progress,
      Cache cache,
      BooleanSupplier timeUp) {
    this.cache = cache;
    this.timeUp = timeUp;
    this.parts = parts;
    this.natives = natives;
    this.progress = progress;
    clang = new Clang(searchPath, natives);
    disassembler = new Disassembler(searchPath);
    units = new InputReader.Read[parts.size()];
    problems = new InputProblem[parts.size()];
  }

  /** Loads every program of the inputs, with the tools on the PATH. */
  public static Loaded load(List<Path> inputs, List<String> compilerFlags, int jobs) {
    Path here = Path.of("").toAbsolutePath();
    return load(
        new Request(inputs, compilerFlags, here, "", "", SearchPath.ofEnvironment(), jobs),
        Progress.UNSEEN);
  }

  public static Loaded load(Request request, Progress progress) {
    return load(request, progress, Cache.NONE, () -> false);
  }

  /**
   * Starts no part once the time is up. Every process that this starts has ended by the time it
   * returns.
   */
  public static Loaded load(
      Request request, Progress progress, Cache cache, BooleanSupplier timeUp) {
    Survey survey = new Survey(request);
    List<Part> parts =
        Stream.concat(
                survey.targets.stream().flatMap(target -> target.groups().stream()),
                survey.loose.stream())
            .flatMap(group -> group.parts().stream())
            .distinct()
            .toList();
    Map<Part, InputReader.Read> read;
    List<InputProblem> problems = new ArrayList<>(survey.problems);
    try (NativeFiles natives = new NativeFiles()) {
      Loader loader = new Loader(parts, request.searchPath(), natives, progress, cache, timeUp);
      read = loader.run(request.jobs());
      problems.addAll(present(loader.problems));
    }
    Map<Part, Unit> units = new LinkedHashMap<>();
    IdentityHashMap<Unit, String> keys = new IdentityHashMap<>();
    read.forEach(
        (part, one) -> {
          units.put(part, one.unit());
          keys.put(one.unit(), one.key());
        });
    return new Loaded(
        List.copyOf(units.values()),
        new Linker(units).programs(survey.targets, survey.loose),
        problems.stream().distinct().toList(),
        survey.warnings,
        keys,
        (int) read.values().stream().filter(InputReader.Read::cached).count());
  }

  private Map<Part, InputReader.Read> run(int jobs) {
    progress.report("Loading", 0, parts.size());
    List<FutureTask<?>> others = new ArrayList<>();
    for (int i = 1; i < Math.min(jobs, parts.size()); i++) {
      FutureTask<?> task = new FutureTask<>(this::work, true);
      others.add(task);
      new Thread(task, "loader-" + i).start();
    }
    try {
      work();
    } finally {
      others.forEach(Loader::await);
    }
    Map<Part, InputReader.Read> loaded = new LinkedHashMap<>();
    for (int i = 0; i < units.length; i++) {
      InputReader.Read unit = units[i];
      if (unit != null) {
        loaded.put(parts.get(i), unit);
      }
    }
    return loaded;
  }

  private void work() {
    try (Worker worker = new Worker(natives)) {
      InputReader reader = new InputReader(clang, disassembler, worker, cache);
      for (int i = next.getAndIncrement();
          i < parts.size() && (i == 0 || !timeUp.getAsBoolean());
          i = next.getAndIncrement()) {
        try {
          units[i] = reader.read(parts.get(i));
        } catch (BadInputException e) {
          problems[i] = e.problemWith(parts.get(i).file());
        }
        progress.report("Loading", done.incrementAndGet(), parts.size());
      }
    } finally {
      // If this thread failed, the others need not go on.
      next.set(parts.size());
    }
  }

  private static void await(FutureTask<?> task) {
    try {
      task.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("loading was interrupted");
    }
  }

  private static <T> List<T> present(@Nullable T[] slots) {
    List<T> filled = new ArrayList<>();
    for (T slot : slots) {
      if (slot != null) {
        filled.add(slot);
      }
    }
    return List.copyOf(filled);
  }
}
