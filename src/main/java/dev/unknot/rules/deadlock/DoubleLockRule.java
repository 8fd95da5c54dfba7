package dev.unknot.rules.deadlock;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.refinement.Refiner;
import dev.unknot.evidence.refinement.Ring;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.rules.Check;
import dev.unknot.rules.Faults;
import dev.unknot.rules.Leaks;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.WaitForGraph;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reports the rings of one: a thread that waits for a lock which it holds. */
public final class DoubleLockRule implements Check {
  private final WaitForGraph graph;
  private final Refiner refiner;
  private final Narrator narrator;
  private final Terms terms;
  private final Leaks leaks;
  private final Reentries reentries;
  private final List<Finding> earlier;
  private final Set<Object> listed = new HashSet<>();
  private final Faults faults = new Faults();

  /**
   * A relock that follows from a callee's leak is listed under that, among the {@code earlier}
   * findings.
   */
  public DoubleLockRule(
      WaitForGraph graph,
      Refiner refiner,
      Narrator narrator,
      Terms terms,
      Leaks leaks,
      Reentries reentries,
      List<Finding> earlier) {
    this.reentries = reentries;
    this.leaks = leaks;
    this.earlier = earlier;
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
      if (listed.contains(edge.held().call())
          || faults.isSettled(edge.held().call())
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
        report(edge, ring, new RingWitness(ring, refiner, narrator, terms));
      }
    }
    reentries.addTo(faults);
  }

  private void report(LockDependency edge, Ring ring, RingWitness witness) {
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
    Finding finding = witness.finding(message, help);
    if (isListedUnderLeak(
        finding,
        leaks.inCallee(
            ring.runs().isEmpty() ? edge.held().origin() : ring.runs().get(0).acquisition()))) {
      if (finding.confidence() != Confidence.LOW) {
        listed.add(edge.held().call());
      }
    } else {
      faults.add(
          finding,
          edge.held().call(),
          edge.source().call().site(),
          held.frame(),
          List.of(wanted.frame()));
    }
  }

  private boolean isListedUnderLeak(Finding relock, @Nullable Frame leak) {
    for (int i = 0; i < earlier.size(); i++) {
      Finding cause = earlier.get(i);
      if (cause.rule() == Rule.LOCK_LEAK
          && cause.faults().anyMatch(fault -> fault.location().equals(leak))
          && cause.confidence() != Confidence.LOW) {
        earlier.set(i, relock.confidence() == Confidence.LOW ? cause : cause.with(relock));
        return true;
      }
    }
    return false;
  }

  @Override
  public List<Finding> findings() {
    return faults.findings();
  }
}
