package dev.unknot.app;

import dev.unknot.bounds.section.CriticalSections;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.evidence.refinement.Refiner;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Policy;
import dev.unknot.report.view.ContractView;
import dev.unknot.report.view.Diagram;
import dev.unknot.report.view.LockSurvey;
import dev.unknot.report.view.Overview;
import dev.unknot.report.view.QueueView;
import dev.unknot.report.view.SharedView;
import dev.unknot.report.view.ThreadTree;
import dev.unknot.report.view.flow.FlowGraphs;
import dev.unknot.report.view.flow.FunctionSummaries;
import dev.unknot.rules.Check;
import dev.unknot.rules.atomicity.AtomicityRule;
import dev.unknot.rules.atomicity.Contracts;
import dev.unknot.rules.deadlock.DeclaredOrderRule;
import dev.unknot.rules.deadlock.DoubleLockRule;
import dev.unknot.rules.deadlock.LockOrderRule;
import dev.unknot.rules.deadlock.Reentries;
import dev.unknot.rules.deadlock.WaitRule;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.rules.misuse.LockLeakRule;
import dev.unknot.rules.misuse.UnlockUnheldRule;
import dev.unknot.rules.race.DataRaceRule;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Resource;
import dev.unknot.waitfor.WaitForGraph;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds the results of the stages, and hands each rule and view those that it takes. */
public final class Stages {
  private final Paths paths;
  private final Terms terms;
  private final Threads threads;
  private final Locking locking;
  private final WaitForGraph graph;
  private final Executor executor;
  private final Policy policy;
  private final MayHappenInParallel parallelism;
  private final Narrator narrator;
  private final LockLeakRule leakRule;
  private @Nullable WaitRule joinRule;
  private @Nullable Refiner refiner;
  private @Nullable SharedData shared;

  Stages(
      Paths paths,
      Threads threads,
      Locking locking,
      WaitForGraph graph,
      Executor executor,
      Policy policy) {
    this.paths = paths;
    this.threads = threads;
    this.locking = locking;
    this.graph = graph;
    this.executor = executor;
    this.policy = policy;
    terms = paths.terms();
    parallelism = new MayHappenInParallel(paths, threads);
    narrator = new Narrator(executor.code());
    leakRule = new LockLeakRule(paths, threads, locking, executor, narrator);
  }

  /** The rules must be asked for as they are to run: leaks first, and joins before waits. */
  Check check(Rule rule, List<Finding> earlier, Set<String> unknownNames) {
    return switch (rule) {
      case LOCK_LEAK -> leakRule;
      case LOCK_ORDER_CYCLE -> lockOrderRule();
      case DOUBLE_LOCK ->
          new DoubleLockRule(
              graph,
              refiner(),
              narrator,
              terms,
              leakRule.leaks(),
              new Reentries(terms, threads, locking, executor, narrator),
              earlier);
      case JOIN_DEADLOCK -> {
        joinRule = new WaitRule(Resource.Kind.END, null, graph, refiner(), narrator, terms);
        yield joinRule;
      }
      case WAIT_DEADLOCK ->
          new WaitRule(Resource.Kind.SIGNAL, joinRule, graph, refiner(), narrator, terms);
      case UNLOCK_UNHELD -> new UnlockUnheldRule(paths, threads, locking, executor, narrator);
      case DECLARED_ORDER ->
          new DeclaredOrderRule(
              terms, locking, executor, narrator, policy, leakRule.leaks(), earlier, unknownNames);
      case DATA_RACE -> new DataRaceRule(terms, parallelism, locking, executor, narrator, shared());
      case ATOMICITY_VIOLATION ->
          new AtomicityRule(
              terms, parallelism, locking, executor, narrator, policy, shared(), unknownNames);
    };
  }

  private LockOrderRule lockOrderRule() {
    return new LockOrderRule(graph, refiner(), narrator, terms);
  }

  private Refiner refiner() {
    if (refiner == null) {
      refiner =
          new Refiner(
              paths,
              threads,
              parallelism,
              locking,
              graph.wakers(),
              executor,
              narrator,
              leakRule.leaks()::explain);
    }
    return refiner;
  }

  Map<String, Long> refinementCounts() {
    return refiner == null ? Map.of() : refiner.counts();
  }

  SharedData shared() {
    if (shared == null) {
      shared = new SharedData(terms, threads, locking);
    }
    return shared;
  }

  public ThreadTree threadTree() {
    return ThreadTree.of(terms, threads, parallelism, locking, narrator);
  }

  public LockSurvey lockSurvey() {
    return new LockSurvey(graph, lockOrderRule(), terms, locking, narrator);
  }

  /** Also gives {@code events} a node for each access to a location that changes. */
  public SharedView sharedView(Map<Site, Diagram.Node> events) {
    return SharedView.of(terms.memory(), parallelism, locking, narrator, shared(), events);
  }

  /** Also gives {@code events} a node for each operation on a queue. */
  public QueueView queueView(Map<Site, Diagram.Node> events) {
    return QueueView.of(terms, narrator, this::shared, events);
  }

  public ContractView contractView() {
    return new ContractView(new Contracts(terms, locking, policy, shared()).list());
  }

  /** Whether some thread reaches a function's own code. */
  public boolean isReached(Global function) {
    return !terms.memory().pointsTo().instances(function).isEmpty();
  }

  public FunctionSummaries summaries(List<Global> functions) {
    return FunctionSummaries.of(terms.memory(), locking, narrator, flowGraphs(Map.of()), functions);
  }

  /** {@code slow} says what each blocking function waits for. */
  public CriticalSections criticalSections(Map<String, String> slow) {
    return CriticalSections.of(terms, locking, narrator, slow);
  }

  public Overview overview(boolean withAccesses) {
    Map<Site, Diagram.Node> events = new HashMap<>();
    SharedView accesses = withAccesses ? sharedView(events) : null;
    QueueView queues = queueView(events);
    return new Overview(
        threadTree(),
        lockSurvey().whole(),
        accesses,
        queues,
        Overview.flows(
            threads.all().stream().map(narrator::purpose).toList(),
            flowGraphs(events),
            terms.budgets()));
  }

  private FlowGraphs flowGraphs(Map<Site, Diagram.Node> events) {
    return new FlowGraphs(terms, threads, locking, narrator, events);
  }
}
