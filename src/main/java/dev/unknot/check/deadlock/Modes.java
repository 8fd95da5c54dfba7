package dev.unknot.check.deadlock;

import dev.unknot.check.Certainty;
import dev.unknot.check.Engine;
import dev.unknot.lock.Event;
import dev.unknot.lock.LockId;
import dev.unknot.lock.Occurrence;
import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Does every edge block? A reader waits for a reader only behind a writer that the lock prefers.
 */
record Modes(Engine engine) implements Refinement {
  /** Contexts of one write lock that are tried as the queued writer. */
  private static final int MAX_CONTEXTS = 8;

  @Override
  public String name() {
    return "modes";
  }

  @Override
  public @Nullable Certainty judge(List<Occurrence> ring, boolean closed) {
    for (Link link : Refinement.newLinks(ring, closed)) {
      if (!link.waiter().subject().mode().excludes(link.holder().holding().mode())
          && queuedWriter(link.waiter(), ring) == null) {
        return null;
      }
    }
    return Certainty.HIGH;
  }

  /** A further thread that can be waiting to write the lock that {@code reader} asks for. */
  @Nullable Occurrence queuedWriter(Occurrence reader, List<Occurrence> others) {
    List<LockId> ids = reader.subject().ids();
    if (!engine.locking().kinds().mayBe(ids, LockKind.WRITER_PREFERRING)) {
      return null;
    }
    Concurrency concurrency = new Concurrency(engine);
    return engine.threads().all().stream()
        .flatMap(thread -> engine.searches(thread, Event.Kind.ACQUIRE, ids))
        .flatMap(search -> search.first(MAX_CONTEXTS).stream())
        .filter(
            writer ->
                writer.subject().mode() == Mode.EXCLUSIVE
                    && others.stream().allMatch(other -> concurrency.mayCoincide(writer, other)))
        .findFirst()
        .orElse(null);
  }
}
