package dev.unknot.input;

import dev.unknot.ir.Unit;
import dev.unknot.llvm.NativeFiles;
import dev.unknot.llvm.Worker;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Loads bitcode, textual IR, and C and C++ sources. A bad input costs only itself. */
public final class Loader {
  private final List<Path> inputs;
  private final NativeFiles natives;
  private final Clang clang;
  private final AtomicInteger next = new AtomicInteger();

  // Each input's slot in one of these is filled by the thread that took the input.
  private final @Nullable Unit[] units;
  private final @Nullable InputProblem[] problems;

  Loader(List<Path> inputs, NativeFiles natives, Clang clang) {
    this.inputs = inputs;
    this.natives = natives;
    this.clang = clang;
    units = new Unit[inputs.size()];
    problems = new InputProblem[inputs.size()];
  }

  /**
   * Loads up to {@code jobs} inputs at a time, compiling sources with {@code compilerFlags}. Every
   * process that this starts has ended by the time it returns.
   */
  public static Loaded load(List<Path> inputs, List<String> compilerFlags, int jobs) {
    String searchPath = Objects.requireNonNullElse(System.getenv("PATH"), "");
    try (NativeFiles natives = new NativeFiles()) {
      return new Loader(inputs, natives, new Clang(compilerFlags, searchPath, natives)).run(jobs);
    }
  }

  Loaded run(int jobs) {
    List<FutureTask<?>> others = new ArrayList<>();
    for (int i = 1; i < Math.min(jobs, inputs.size()); i++) {
      FutureTask<?> task = new FutureTask<>(this::work, true);
      others.add(task);
      new Thread(task, "loader-" + i).start();
    }
    try {
      work();
    } finally {
      others.forEach(Loader::await);
    }
    return new Loaded(present(units), present(problems));
  }

  private void work() {
    try (Worker worker = new Worker(natives)) {
      InputReader reader = new InputReader(clang, worker);
      for (int i = next.getAndIncrement(); i < inputs.size(); i = next.getAndIncrement()) {
        try {
          units[i] = reader.read(inputs.get(i));
        } catch (BadInputException e) {
          problems[i] = e.problemWith(inputs.get(i));
        }
      }
    } finally {
      // If this thread failed, the others need not go on.
      next.set(inputs.size());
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
