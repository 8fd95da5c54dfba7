package dev.unknot.app;

import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.ir.Program;
import dev.unknot.model.Models;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Check;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.rules.finding.Statistics;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.smt.Solver;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Resource;
import dev.unknot.waitfor.WaitForGraph;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jspecify.annotations.Nullable;

/** The analysis from a linked program to findings. */
public final class Pipeline {
  private static final List<String> GROUNDWORK =
      List.of("pointers and calls", "threads", "summaries", "lock graph");

  private final Request request;
  private final List<Rule> rules;
  private final @Nullable Consumer<Stages> views;
  private final Budgets budgets;
  private final List<String> unfinished = new ArrayList<>(GROUNDWORK);
  private final Map<String, Duration> times = new LinkedHashMap<>();
  private final Map<String, Long> counts = new LinkedHashMap<>();
  private final List<Finding> findings = new ArrayList<>();
  private final Set<String> unknownNames = new TreeSet<>();
  private @Nullable Coverage coverage;
  private long stageStart = System.nanoTime();

  private Pipeline(Request request, @Nullable Consumer<Stages> views) {
    this.request = request;
    this.views = views;
    budgets = new Budgets(request.timeUp());
    // Leaks come first, so that the other rules can leave out what merely follows from one.
    rules =
        Stream.concat(Stream.of(Rule.LOCK_LEAK), Arrays.stream(Rule.values()))
            .distinct()
            .filter(request.rules()::contains)
            .toList();
    rules.forEach(rule -> unfinished.add(rule.id()));
  }

  public static Analysis run(Program program, Models models, Request request) {
    return run(program, models, request, null);
  }

  /** Also lends the stages' results to {@code views}, unless time or memory runs out first. */
  public static Analysis run(
      Program program, Models models, Request request, @Nullable Consumer<Stages> views) {
    return new Pipeline(request, views).analyse(program, models.withConventionsOf(program));
  }

  private Analysis analyse(Program program, Models models) {
    CompletableFuture<Integer> solver = Solver.prepareFor(program, request.jobs());
    Analysis.End end;
    try {
      runStages(program, models);
      end = budgets.timedOut() ? Analysis.End.TIME_LIMIT : Analysis.End.FINISHED;
    } catch (CancellationException timeIsUp) {
      end = Analysis.End.TIME_LIMIT;
    } catch (OutOfMemoryError full) {
      // All but the findings became garbage as the stages unwound.
      end = Analysis.End.OUT_OF_MEMORY;
    }
    // Ending while its libraries are being unpacked would leave them behind.
    solver.join();
    Coverage covered = coverage == null ? Census.ofNothing(program) : coverage;
    return new Analysis(
        inOrder(findings),
        covered.withBudgets(budgets.exhausted()),
        new Statistics(times, counts),
        end,
        List.copyOf(unfinished),
        List.copyOf(unknownNames));
  }

  private void runStages(Program program, Models models) {
    budgets.requireTime();
    Memory memory =
        Memory.analyse(
            program,
            models,
            Root.initial(program, models, request.library(), request.entries()),
            budgets);
    finished("pointers and calls");
    Terms terms = new Terms(memory);
    Paths paths = new Paths(terms);
    Threads threads = new Threads(terms);
    finished("threads");
    Locking locking = new Locking(program, models, paths, threads, () -> finished("summaries"));
    WaitForGraph graph = new WaitForGraph(terms, threads, locking);
    Graph<Resource, Arc> locks = graph.upTo(Resource.Kind.LOCK);
    counts.put("functions summarised", (long) locking.summaries().functions().size());
    counts.put("summary events", (long) locking.events().count());
    counts.put("lock graph nodes", (long) locks.vertexSet().size());
    counts.put("lock graph arcs", (long) locks.edgeSet().size());
    counts.put("lock graph edges", (long) locking.edges(LockEvent.Kind.ACQUIRE).size());
    coverage = Census.of(program, terms, threads, locking);
    finished("lock graph");
    try (Executor executor = new Executor(program, paths, locking)) {
      Stages stages = new Stages(paths, threads, locking, graph, executor, request.policy());
      rules.forEach(rule -> check(rule, stages));
      counts.putAll(executor.counts());
      if (views != null) {
        unfinished.add("views");
        views.accept(stages);
        finished("views");
      }
    }
  }

  private void check(Rule rule, Stages stages) {
    budgets.requireTime();
    if ((rule == Rule.DATA_RACE || rule == Rule.ATOMICITY_VIOLATION)
        && !times.containsKey("shared data")) {
      stages.shared();
      finished("shared data");
    }
    Check check = stages.check(rule, findings, unknownNames);
    try {
      check.run();
    } finally {
      findings.addAll(check.findings());
      counts.putAll(stages.refinementCounts());
      counts.putAll(check.counts());
    }
    finished(rule.id());
  }

  private void finished(String stage) {
    long now = System.nanoTime();
    times.put(stage, Duration.ofNanos(now - stageStart));
    unfinished.remove(stage);
    stageStart = now;
  }

  /** Sorts the findings, and numbers those that differ only in their lines. */
  private static List<Finding> inOrder(List<Finding> findings) {
    Map<String, Integer> seen = new HashMap<>();
    return findings.stream()
        .sorted(Finding.ORDER)
        .map(
            finding -> {
              int copy = seen.merge(finding.rule() + finding.identity(), 1, Integer::sum);
              return copy == 1 ? finding : finding.withIdentity(finding.identity() + " #" + copy);
            })
        .toList();
  }
}
