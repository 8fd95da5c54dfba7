package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.waitfor.Resource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A ring as it is being built: each waiter waits for the next, and all but the last have passed the
 * refinements.
 *
 * @param closed whether the last waits for the first
 */
record Line(List<Waiter> waiters, boolean closed) {
  /** That {@code waiter} is blocked on what {@code debtor} owes. */
  record Link(Waiter waiter, Waiter debtor) {
    boolean isOn(Resource.Kind kind) {
      return waiter.wants(kind);
    }

    Occurrence.Lock wanted() {
      return waiter.at().subject();
    }

    Occurrence.Lock held() {
      return debtor.at().holding();
    }
  }

  Waiter last() {
    return waiters.get(waiters.size() - 1);
  }

  List<Waiter> earlier() {
    return waiters.subList(0, waiters.size() - 1);
  }

  List<Occurrence> occurrences() {
    return waiters.stream().map(Waiter::at).toList();
  }

  /** Whether one thread waits for itself. */
  boolean isRelock() {
    return closed && waiters.size() == 1;
  }

  /** All those of a ring. */
  List<Link> links() {
    return IntStream.range(0, waiters.size())
        .mapToObj(i -> new Link(waiters.get(i), waiters.get((i + 1) % waiters.size())))
        .toList();
  }

  /** The links that the last waiter adds. */
  List<Link> newLinks() {
    List<Link> links = new ArrayList<>(2);
    if (waiters.size() > 1) {
      links.add(new Link(waiters.get(waiters.size() - 2), last()));
    }
    if (closed) {
      links.add(new Link(last(), waiters.get(0)));
    }
    return links;
  }
}
