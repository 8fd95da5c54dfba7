package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.evidence.Certainty;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One question that can rule out a ring of occurrences, each of which waits for the next one's
 * lock.
 */
interface Refinement {
  /** What the statistics call it. */
  String name();

  /**
   * Judges the ring's last occurrence against those before it, which have passed already.
   *
   * @param closed whether the last occurrence waits for the first one's lock
   * @return null if the ring cannot happen
   */
  @Nullable Certainty judge(List<Occurrence> ring, boolean closed);

  /** Says, for a user, why {@link #judge} ruled out these occurrences. */
  String why(List<Occurrence> ring);

  /** That {@code waiter} waits for the lock that {@code holder} holds. */
  record Link(Occurrence waiter, Occurrence holder) {}

  /** The links that the last occurrence adds to a ring. */
  static List<Link> newLinks(List<Occurrence> ring, boolean closed) {
    List<Link> links = new ArrayList<>(2);
    Occurrence last = ring.get(ring.size() - 1);
    if (ring.size() > 1) {
      links.add(new Link(ring.get(ring.size() - 2), last));
    }
    if (closed) {
      links.add(new Link(last, ring.get(0)));
    }
    return links;
  }
}
