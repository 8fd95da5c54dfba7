package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.Certainty;
import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import dev.unknot.rules.Engine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Does every edge block? A reader waits for a reader only behind a writer that the lock prefers.
 */
final class Modes implements Refinement {
  /** Contexts of one write lock that are tried as the queued writer. */
  private static final int MAX_CONTEXTS = 8;

  private static final int MAX_WRITERS = 256;

  private final Engine engine;
  private final Concurrency concurrency;
  private final Map<List<LockId>, List<Occurrence>> writers = new HashMap<>();

  Modes(Engine engine) {
    this.engine = engine;
    concurrency = new Concurrency(engine);
  }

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
    return writers.computeIfAbsent(ids, this::writersOf).stream()
        .filter(writer -> others.stream().allMatch(other -> concurrency.mayCoincide(writer, other)))
        .findFirst()
        .orElse(null);
  }

  private List<Occurrence> writersOf(List<LockId> ids) {
    List<Occurrence> found = new ArrayList<>();
    for (ThreadInstance thread : engine.threads().all()) {
      engine
          .sources(thread, LockEvent.Kind.ACQUIRE, ids)
          .filter(
              source -> source.mode() == Mode.EXCLUSIVE && engine.locking().events().isFirm(source))
          .limit(MAX_CONTEXTS)
          .forEach(
              source ->
                  found.addAll(engine.locking().contexts().of(source, thread).first(MAX_CONTEXTS)));
      if (found.size() >= MAX_WRITERS) {
        break;
      }
    }
    return found;
  }

  @Override
  public String why(List<Occurrence> ring) {
    return "a reader would wait for a reader, and no writer that the lock prefers can come between them";
  }
}
