package dev.unknot.rules.deadlock;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.refinement.Refiner;
import dev.unknot.evidence.refinement.Ring;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.rules.Check;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.WaitForGraph;
import java.util.List;

/** Reports the rings of one: a thread that waits for a lock which it holds. */
public final class DoubleLockRule implements Check {
  private final WaitForGraph graph;
  private final Refiner refiner;
  private final Narrator narrator;
  private final Terms terms;
  private final Faults faults = new Faults();

  public DoubleLockRule(WaitForGraph graph, Refiner refiner, Narrator narrator, Terms terms) {
    this.graph = graph;
    this.refiner = refiner;
    this.narrator = narrator;
    this.terms = terms;
  }

  @Override
  public void run() {
    int doubtful = 0;
    for (Arc arc : graph.relocks()) {
      LockDependency edge = arc.edges().get(0).dependency();
      if (faults.isSettled(edge.held().call())
          || faults.isSettled(edge.source().call().site())
          || (!arc.isFirm() && !terms.budgets().allows(Budget.DOUBTFUL_RELOCKS, ++doubtful))) {
        continue;
      }
      Ring ring =
          (faults.has(edge.held().call())
                  ? refiner.improve(List.of(arc))
                  : refiner.refine(List.of(arc)))
              .ring();
      if (ring != null) {
        report(edge, new RingWitness(ring, refiner, narrator, terms));
      }
    }
  }

  private void report(LockDependency edge, RingWitness witness) {
    Step held = witness.held(0);
    Step wanted = witness.blocked(0);
    String lock = "`" + wanted.subject() + "`";
    String message = lock + " is locked again by the thread that holds it";
    String help =
        edge.held().doubt() > 0
                || (held.frame().equals(wanted.frame())
                    && held.stack().size() == wanted.stack().size())
            ? "release " + lock + " on every path that leads back to this lock"
            : "release " + lock + " first, or call a variant that expects it to be held";
    if (witness.hasQueuedWriter()) {
      message =
          lock + " is read-locked again by a reader, behind a queued writer that the lock prefers";
    } else if (held.shared()) {
      message = lock + " is write-locked by a thread that holds it for reading";
      help = "release the read lock first, or take the write lock from the start";
    }
    faults.add(
        witness.finding(message, help),
        edge.held().call(),
        edge.source().call().site(),
        held.frame(),
        List.of(wanted.frame()));
  }

  @Override
  public List<Finding> findings() {
    return faults.findings();
  }
}
