package dev.unknot.rules;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Shapes;
import dev.unknot.pointer.callgraph.Call;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The acquisitions that are reported as leaks, with the place of each finding, so that other rules
 * can leave out what merely follows from one.
 *
 * @param doubtful those of low confidence, other than hand-overs. No ring that needs one is any
 *     firmer
 */
public record Leaks(
    Map<Call, Frame> acquisitions, Set<Call> doubtful, Shapes shapes, Locking locking) {
  /** Where the leak is reported by which a callee has left a lock held, if it has. */
  public @Nullable Frame inCallee(List<Call> acquisition) {
    return acquisition.stream()
        .skip(1)
        .map(acquisitions::get)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** Whether an edge's lock is leaked, or is still held there only on the path that leaks it. */
  public boolean explain(LockDependency edge) {
    HeldLock held = edge.held();
    int site = edge.source().call().site().value();
    ControlFlow flow = shapes.flow(edge.function());
    return isLeaked(held)
        || (held.doubt() > 0 && held.origin().stream().skip(1).anyMatch(doubtful::contains))
        || (acquisitions.containsKey(held.call())
            && locking.summaries().before(edge.source().call()).stream()
                .anyMatch(state -> !state.property().holds(held.path()))
            && locking.toggles().of(edge.function(), held.path()).keySet().stream()
                .noneMatch(toggle -> flow.mayPrecede(site, toggle)));
  }

  /**
   * Whether a lock is held only because a callee or an earlier round of a loop leaked it, which is
   * the fault to report.
   */
  private boolean isLeaked(HeldLock held) {
    return inCallee(held.origin()) != null
        || (!held.path().isDefinite()
            && acquisitions.containsKey(held.call())
            && held.call().primitive() != null);
  }
}
