package dev.unknot.evidence.refinement;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.Verdict;
import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.waitfor.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Does every acquisition block? A reader waits for a reader only behind a writer that the lock
 * prefers, and some locks let their holder in again.
 */
final class ModeRefinement implements Refinement {
  private final Paths paths;
  private final Threads threads;
  private final Locking locking;
  private final ConcurrencyRefinement concurrency;
  private final Map<List<LockId>, List<Occurrence>> writers = new HashMap<>();

  ModeRefinement(Paths paths, Threads threads, Locking locking, ConcurrencyRefinement concurrency) {
    this.paths = paths;
    this.threads = threads;
    this.locking = locking;
    this.concurrency = concurrency;
  }

  @Override
  public String name() {
    return "modes";
  }

  @Override
  public Verdict judge(Line line) {
    if (line.isRelock() && !blocksItsHolder(line.last().at())) {
      return new Verdict.Refuted(
          "the lock is recursive, or the code handles the error that it gives");
    }
    for (Line.Link link : line.newLinks()) {
      if (areReaders(link) && queuedWriter(link, line.occurrences()) == null) {
        return new Verdict.Refuted(
            "a reader would wait for a reader, and no writer that the lock prefers can come between them");
      }
    }
    return Verdict.holds();
  }

  private boolean blocksItsHolder(Occurrence relock) {
    List<LockId> ids = relock.subject().ids();
    return !locking.kinds().mayBe(ids, LockKind.RECURSIVE)
        && !(locking.kinds().mayBe(ids, LockKind.ERROR_CHECKING)
            && ErrorChecking.handlesSelfDeadlock(relock.trace().calls(), paths));
  }

  private static boolean areReaders(Line.Link link) {
    return link.isOn(Resource.Kind.LOCK) && !link.wanted().mode().excludes(link.held().mode());
  }

  /** A further thread that can be waiting to write, between the two readers of a link. */
  @Nullable Occurrence queuedWriter(Line.Link link, List<Occurrence> others) {
    List<LockId> ids = link.wanted().ids();
    if (!areReaders(link) || !locking.kinds().mayBe(ids, LockKind.WRITER_PREFERRING)) {
      return null;
    }
    return writers.computeIfAbsent(ids, this::writersOf).stream()
        .filter(writer -> others.stream().allMatch(other -> concurrency.mayCoincide(writer, other)))
        .findFirst()
        .orElse(null);
  }

  private List<Occurrence> writersOf(List<LockId> ids) {
    Budgets budgets = paths.terms().budgets();
    List<Occurrence> found = new ArrayList<>();
    for (ThreadInstance thread : threads.all()) {
      budgets
          .limit(
              Budget.EDGE_CONTEXTS,
              locking
                  .sources(thread, LockEvent.Kind.ACQUIRE, ids)
                  .filter(
                      source -> source.mode() == Mode.EXCLUSIVE && locking.events().isFirm(source)))
          .forEach(
              source ->
                  found.addAll(locking.contexts().of(source, thread).first(Budget.EDGE_CONTEXTS)));
      if (!budgets.allows(Budget.QUEUED_WRITERS, found.size() + 1L)) {
        break;
      }
    }
    return found;
  }
}
