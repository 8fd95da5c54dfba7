package dev.unknot.concurrency.context;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.model.Mode;
import dev.unknot.symbolic.term.Term;
import java.util.List;

/**
 * A lock that is held in a calling context.
 *
 * @param path in the terms of the first function of the thread's lineage
 * @param held the acquisition, as the function that keeps it knows it
 * @param depth how many calls that function is below the start of the thread
 */
public record Guard(Term path, List<LockId> ids, Mode mode, HeldLock held, int depth) {
  public boolean mayBe(Guard other) {
    return path.equals(other.path) || LockId.mayAlias(ids, other.ids);
  }

  /** Whether this is the own lock of the object at a path, or the only lock of its class. */
  public boolean covers(Term data) {
    return path.base().is(Term.Kind.GLOBAL) || path.root().equals(data.root());
  }

  public Occurrence.Lock asLock() {
    return new Occurrence.Lock(path, ids, mode, null);
  }
}
