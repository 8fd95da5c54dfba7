package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.finding.Analysis;
import dev.unknot.finding.AnalysisCodec;
import dev.unknot.input.Cache;
import dev.unknot.input.Loaded;
import dev.unknot.input.Progress;
import dev.unknot.ir.Unit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Analyses several programs at a time, and takes from the cache those in which nothing has changed.
 */
final class Analyses {
  /**
   * How each program is checked.
   *
   * @param settings all that the result depends on besides the units
   */
  record Method(Function<List<Unit>, Analysis> check, String settings, BooleanSupplier timeUp) {}

  private final Loaded loaded;
  private final Cache cache;
  private final Method method;
  private final AtomicInteger cached = new AtomicInteger();

  Analyses(Loaded loaded, Cache cache, Method method) {
    this.loaded = loaded;
    this.cache = cache;
    this.method = method;
  }

  /** One result for each program, or none where the time was up before its turn. */
  List<Optional<Analysis>> of(List<Loaded.Linked> programs, int jobs, Progress progress) {
    ExecutorService pool =
        Executors.newFixedThreadPool(
            Math.min(jobs, programs.size()),
            task -> {
              Thread thread = new Thread(null, task, "analysis", Main.STACK_BYTES);
              thread.setDaemon(true);
              return thread;
            });
    try {
      List<CompletableFuture<Optional<Analysis>>> pending = new ArrayList<>();
      for (Loaded.Linked program : programs) {
        boolean first = pending.isEmpty();
        pending.add(
            CompletableFuture.supplyAsync(
                () ->
                    first || !method.timeUp.getAsBoolean()
                        ? Optional.of(analyse(program))
                        : Optional.empty(),
                pool));
      }
      List<Optional<Analysis>> results = new ArrayList<>();
      for (CompletableFuture<Optional<Analysis>> result : pending) {
        progress.report("Checking", results.size(), programs.size());
        results.add(result.join());
      }
      return results;
    } finally {
      pool.shutdownNow();
    }
  }

  int cached() {
    return cached.get();
  }

  private Analysis analyse(Loaded.Linked program) {
    if (!cache.isOn()) {
      return method.check.apply(program.units());
    }
    String key =
        cache.key(
            "analysis",
            (program.units().stream().map(loaded.keys()::get).toList() + method.settings)
                .getBytes(UTF_8));
    try {
      Optional<byte[]> known = cache.get(key);
      if (known.isPresent()) {
        cached.incrementAndGet();
        return AnalysisCodec.decode(known.get());
      }
      Analysis analysis = method.check.apply(program.units());
      if (analysis.isComplete() && !method.timeUp.getAsBoolean()) {
        cache.put(key, AnalysisCodec.encode(analysis));
      }
      return analysis;
    } catch (IOException inMemory) {
      throw new UncheckedIOException(inMemory);
    }
  }
}
