package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.app.AnalysisCodec;
import dev.unknot.app.Merger;
import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.ProgressBar;
import dev.unknot.frontend.input.Cache;
import dev.unknot.frontend.input.Loaded;
import dev.unknot.frontend.input.Progress;
import dev.unknot.ir.Program;
import dev.unknot.report.Report;
import dev.unknot.report.view.Overview;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Analyses several programs at a time, and takes from the cache those in which nothing has changed.
 */
final class Analyses {
  /** The programs' findings together, and the overview of the largest if one was asked for. */
  record Result(Analysis analysis, Report.Programs programs, @Nullable Overview overview) {}

  private final Workload work;
  private final Set<Rule> rules;
  private final boolean wantsOverview;
  private final Loaded.Linked largest;
  private final AtomicInteger cached = new AtomicInteger();
  private volatile @Nullable Overview overview;

  Analyses(Workload work, Set<Rule> rules, boolean wantsOverview) {
    this.work = work;
    this.rules = rules;
    this.wantsOverview = wantsOverview;
    largest =
        Collections.max(
            work.programs(),
            Comparator.comparingLong(
                program ->
                    program.units().stream().mapToLong(unit -> unit.symbols().size()).sum()));
  }

  Result run(Console console) {
    boolean loadedInTime = !work.timeUp().getAsBoolean();
    List<Loaded.Linked> programs = work.programs();
    Merger merger = new Merger();
    List<String> checked = new ArrayList<>();
    try (ProgressBar progress = new ProgressBar(console)) {
      List<Optional<Analysis>> results = of(programs, work.options().jobs, progress);
      for (int i = 0; i < programs.size(); i++) {
        String name = Workload.nameOf(programs.get(i), console);
        results
            .get(i)
            .ifPresent(
                result -> {
                  merger.add(name, result);
                  checked.add(name);
                });
      }
    }
    work.cache().trim();
    Analysis analysis = merger.result(programs.size());
    return new Result(
        loadedInTime ? analysis : analysis.after("loading"),
        new Report.Programs(checked, programs.size(), Workload.nameOf(largest, console)),
        overview);
  }

  /** One result for each program, or none where the time was up before its turn. */
  private List<Optional<Analysis>> of(List<Loaded.Linked> programs, int jobs, Progress progress) {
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
                    first || !work.timeUp().getAsBoolean()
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
    Cache cache = work.cache();
    if (wantsOverview && program.name().equals(largest.name())) {
      return work.check(
          Program.link(program.units()),
          rules,
          stages -> overview = stages.overview(rules.contains(Rule.DATA_RACE)));
    } else if (!cache.isOn()) {
      return check(program);
    }
    String key =
        cache.key(
            "analysis",
            (program.units().stream().map(work.loaded().keys()::get).toList()
                    + work.settings(rules))
                .getBytes(UTF_8));
    try {
      Optional<byte[]> known = cache.get(key);
      if (known.isPresent()) {
        cached.incrementAndGet();
        return AnalysisCodec.decode(known.get());
      }
      Analysis analysis = check(program);
      if (analysis.isComplete() && !work.timeUp().getAsBoolean()) {
        cache.put(key, AnalysisCodec.encode(analysis));
      }
      return analysis;
    } catch (IOException inMemory) {
      throw new UncheckedIOException(inMemory);
    }
  }

  private Analysis check(Loaded.Linked program) {
    return work.check(Program.link(program.units()), rules, null);
  }
}
