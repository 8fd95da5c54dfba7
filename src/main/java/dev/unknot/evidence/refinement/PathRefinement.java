package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.execution.Execution;
import dev.unknot.evidence.execution.Executor;
import dev.unknot.evidence.execution.machine.Relation;
import dev.unknot.waitfor.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Can the threads' paths run together, with each thread's wanted lock the next one's held lock? */
final class PathRefinement implements Refinement {
  private final Executor executor;
  private final Relocks relocks;
  private final Map<Occurrence, Execution> alone = new HashMap<>();
  private final Map<Line, Execution> executed = new HashMap<>();

  PathRefinement(Executor executor, Relocks relocks) {
    this.executor = executor;
    this.relocks = relocks;
  }

  @Override
  public String name() {
    return "paths";
  }

  @Override
  public Verdict judge(Line line) {
    return judge(line, Executor.Effort.FULL);
  }

  Verdict judge(Line line, Executor.Effort effort) {
    for (Waiter waiter : line.waiters()) {
      if (isKnownInfeasible(waiter)) {
        return requireNonNull(alone.get(waiter.at())).verdict();
      }
    }
    Verdict verdict = line.closed() ? execute(line, effort).verdict() : Verdict.holds();
    if (verdict.isRefuted() && !line.isRelock()) {
      // Finding the one to blame spares the rings that it would still be tried in.
      line.occurrences()
          .forEach(
              one ->
                  alone.computeIfAbsent(
                      one, unused -> executor.together(List.of(one), List.of(), effort)));
    }
    return verdict;
  }

  /** Whether what is known of one of its threads refutes a line, without another execution. */
  boolean isKnownInfeasible(Line line) {
    return line.waiters().stream().anyMatch(this::isKnownInfeasible)
        || (line.isRelock()
            && relocks.isNamed(line.last().at())
            && isDeadEnd(line.last().edge().dependency().held(), line.last().at().trace()));
  }

  boolean isDeadEnd(HeldLock held, Trace relock) {
    return executor.isDeadEnd(held, relock);
  }

  boolean isKnownInfeasible(Waiter waiter) {
    Execution execution = alone.get(waiter.at());
    return execution != null && execution.isRefuted();
  }

  /** In a line that is not closed, what the last one waits for is left open. */
  Execution execute(Line line, Executor.Effort effort) {
    return executed.computeIfAbsent(
        new Line(List.copyOf(line.waiters()), line.closed()),
        unused ->
            line.isRelock()
                ? relock(line.last().at(), effort)
                : executor.together(line.occurrences(), relations(line), effort));
  }

  private Execution relock(Occurrence relock, Executor.Effort effort) {
    boolean named = relocks.isNamed(relock);
    return executor.relock(relock, named, named ? List.of() : relocks.distinctions(relock), effort);
  }

  private static List<Relation> relations(Line line) {
    List<Relation> relations = new ArrayList<>();
    int size = line.waiters().size();
    for (int i = 0; i < size - (line.closed() ? 0 : 1); i++) {
      Waiter one = line.waiters().get(i);
      if (one.wants(Resource.Kind.LOCK)) {
        relations.add(
            new Relation(
                Relation.Operand.subject(i),
                Relation.Kind.SAME,
                Relation.Operand.held((i + 1) % size)));
      }
      if (one.arc().isNesting()
          && LockId.mayAlias(one.at().subject().ids(), one.at().holding().ids())) {
        relations.add(
            new Relation(
                Relation.Operand.subject(i), Relation.Kind.DIFFERENT, Relation.Operand.held(i)));
      }
    }
    return relations;
  }

  /**
   * Whether an occurrence always goes from a lower address to a higher one, or always the other
   * way.
   */
  boolean isOrderedByAddress(Occurrence occurrence) {
    Relation.Operand held = Relation.Operand.held(0);
    Relation.Operand wanted = Relation.Operand.subject(0);
    return Stream.of(
            new Relation(held, Relation.Kind.ABOVE, wanted),
            new Relation(wanted, Relation.Kind.ABOVE, held))
        .anyMatch(
            relation ->
                executor
                    .together(List.of(occurrence), List.of(relation), Executor.Effort.GLANCE)
                    .isRefuted());
  }

  /**
   * Whether the functions that hold the locks rule a ring out by themselves, whoever calls them.
   */
  boolean isRuledOutLocally(List<Waiter> ring) {
    Line line = new Line(ring, true);
    return execute(line, Executor.Effort.GLANCE).refutation() == Execution.Refutation.ANY_CALLERS
        || executor.fromHolders(line.occurrences(), relations(line)).isRefuted();
  }
}
