package dev.unknot.waitfor;

import dev.unknot.ir.Site;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The edges from one resource to another. Each join or wait under a lock has an arc of its own. */
public final class Arc {
  /**
   * So many calls below a lock, wrappers included, code shows the order that its authors intend.
   */
  private static final int NEAR = 3;

  private final Resource from;
  private final Resource to;
  private final @Nullable Site wait;
  private final List<Edge> edges = new ArrayList<>();
  private final Set<Site> places = new HashSet<>();
  private boolean firm;

  Arc(Resource from, Resource to, @Nullable Site wait) {
    this.from = from;
    this.to = to;
    this.wait = wait;
  }

  void add(Edge edge) {
    if (edges.isEmpty() || !edges.get(edges.size() - 1).equals(edge)) {
      edges.add(edge);
    }
    firm |= edge.isFirm();
    if (isNesting() && edge.isFirm() && edge.dependency().source().depth() <= NEAR) {
      places.add(edge.dependency().held().call().site());
    }
  }

  public Resource from() {
    return from;
  }

  public Resource to() {
    return to;
  }

  /** Whether it goes from a lock to a lock. */
  public boolean isNesting() {
    return from.is(Resource.Kind.LOCK) && to.is(Resource.Kind.LOCK);
  }

  /** The call that joins or sleeps with a lock held, if this arc is one of those. */
  public @Nullable Site waitUnderLock() {
    return wait;
  }

  /** Whether some edge needs no call that may reach many functions. */
  public boolean isFirm() {
    return firm;
  }

  /** How many acquisitions are evidently meant to be followed by the other. */
  public int places() {
    return places.size();
  }

  public List<Edge> edges() {
    return Collections.unmodifiableList(edges);
  }
}
