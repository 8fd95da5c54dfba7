package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Edge;
import dev.unknot.waitfor.Resource;

/** One thread of a ring: it owes what its arc leaves, and is blocked on what the arc leads to. */
public record Waiter(Occurrence at, Arc arc, Edge edge) {
  public boolean owes(Resource.Kind kind) {
    return arc.from().is(kind);
  }

  public boolean wants(Resource.Kind kind) {
    return arc.to().is(kind);
  }

  public ThreadInstance thread() {
    return at.thread();
  }
}
