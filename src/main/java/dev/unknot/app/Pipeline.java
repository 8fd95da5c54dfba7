package dev.unknot.app;

import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.lock.LockNames;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Program;
import dev.unknot.model.Models;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.atomicity.AtomicityRule;
import dev.unknot.rules.deadlock.DeclaredOrderCheck;
import dev.unknot.rules.deadlock.DoubleLockCheck;
import dev.unknot.rules.deadlock.JoinCheck;
import dev.unknot.rules.deadlock.LockOrderCheck;
import dev.unknot.rules.deadlock.WaitCheck;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.rules.finding.Statistics;
import dev.unknot.rules.misuse.LockLeakRule;
import dev.unknot.rules.misuse.UnlockUnheldRule;
import dev.unknot.rules.race.DataRaceRule;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.term.Terms;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The analysis from a linked program to findings. */
public final class Pipeline {
  private final Map<String, Duration> stages = new LinkedHashMap<>();
  private final Map<String, Long> counts = new LinkedHashMap<>();
  private final List<Finding> findings = new ArrayList<>();
  private final Set<String> unknownNames = new TreeSet<>();
  private final BiConsumer<Engine, Supplier<SharedData>> afterwards;
  private @Nullable Coverage coverage;
  private @Nullable SharedData shared;
  private long stageStart = System.nanoTime();

  private Pipeline(BiConsumer<Engine, Supplier<SharedData>> afterwards) {
    this.afterwards = afterwards;
  }

  public static Analysis run(Program program, Models models, Request request) {
    return run(program, models, request, (engine, shared) -> {});
  }

  /** Also lends the analyses to {@code afterwards}, unless time or memory runs out first. */
  public static Analysis run(
      Program program,
      Models models,
      Request request,
      BiConsumer<Engine, Supplier<SharedData>> afterwards) {
    return new Pipeline(afterwards).analyse(program, models.withConventionsOf(program), request);
  }

  private Check checkFor(Rule rule, Engine engine) {
    return switch (rule) {
      case LOCK_ORDER_CYCLE -> new LockOrderCheck(engine);
      case DOUBLE_LOCK -> new DoubleLockCheck(engine);
      case JOIN_DEADLOCK -> new JoinCheck(engine);
      case WAIT_DEADLOCK -> new WaitCheck(engine);
      case LOCK_LEAK -> new LockLeakRule(engine);
      case UNLOCK_UNHELD -> new UnlockUnheldRule(engine);
      case DECLARED_ORDER -> new DeclaredOrderCheck(engine, findings, unknownNames);
      case DATA_RACE -> new DataRaceRule(engine, shared(engine));
      case ATOMICITY_VIOLATION -> new AtomicityRule(engine, shared(engine), unknownNames);
    };
  }

  private SharedData shared(Engine engine) {
    if (shared == null) {
      shared = new SharedData(engine);
      finished("shared data");
    }
    return shared;
  }

  private Analysis analyse(Program program, Models models, Request request) {
    Budgets budgets = new Budgets(request.timeUp());
    CompletableFuture<Integer> solver = Feasibility.prepareFor(program, request.jobs());
    Analysis.End end;
    try {
      runStages(program, models, request, budgets);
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
        new Statistics(stages, counts),
        end,
        List.copyOf(unknownNames));
  }

  private void runStages(Program program, Models models, Request request, Budgets budgets) {
    Memory memory =
        Memory.analyse(
            program,
            models,
            Root.initial(program, models, request.library(), request.entries()),
            budgets);
    finished("pointers and calls");
    Terms terms = new Terms(memory);
    Paths paths = new Paths(terms, budgets);
    Threads threads = new Threads(terms);
    finished("threads");
    Locking locking = new Locking(program, models, paths, threads, this::finished);
    counts.put("functions summarised", (long) locking.summaries().functions().size());
    counts.put("summary events", (long) locking.events().count());
    counts.put("lock graph nodes", (long) locking.graph().graph().vertexSet().size());
    counts.put("lock graph arcs", (long) locking.graph().graph().edgeSet().size());
    counts.put("lock graph edges", (long) locking.edges(LockEvent.Kind.ACQUIRE).size());
    coverage = Census.of(program, terms, threads, locking);
    try (Feasibility feasibility = new Feasibility(terms, budgets)) {
      Engine engine =
          new Engine(
              paths,
              threads,
              new MayHappenInParallel(paths, threads),
              locking,
              feasibility,
              budgets,
              new Narrator(paths, locking),
              new LockNames(program, memory, locking.locks()),
              request.policy(),
              new HashSet<>(),
              counts);
      // Leaks come first, so that the other rules can leave out what merely follows from one.
      for (Rule rule :
          Stream.concat(Stream.of(Rule.LOCK_LEAK), Arrays.stream(Rule.values()))
              .distinct()
              .toList()) {
        if (request.rules().contains(rule)) {
          findings.addAll(checkFor(rule, engine).run());
          finished(rule.id());
        }
      }
      afterwards.accept(engine, () -> shared(engine));
      counts.put("solver queries", feasibility.queries());
    }
  }

  private void finished(String stage) {
    long now = System.nanoTime();
    stages.put(stage, Duration.ofNanos(now - stageStart));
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
