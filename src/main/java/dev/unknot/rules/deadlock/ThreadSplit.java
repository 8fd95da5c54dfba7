package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.rules.Engine;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Can distinct threads take the edges? One instance serves twice only if it can run beside itself.
 */
final class ThreadSplit implements Refinement {
  private final MayHappenInParallel parallelism;
  private final Narrator narrator;

  private final Map<Occurrence, Certainty> certainties = new HashMap<>();

  ThreadSplit(Engine engine) {
    parallelism = engine.parallelism();
    narrator = engine.narrator();
  }

  @Override
  public String name() {
    return "threads";
  }

  @Override
  public @Nullable Certainty judge(List<Occurrence> ring, boolean closed) {
    Occurrence last = ring.get(ring.size() - 1);
    boolean reused =
        ring.subList(0, ring.size() - 1).stream()
            .anyMatch(other -> other.thread().equals(last.thread()));
    if (reused && !parallelism.overlapsItself(last.thread())) {
      return null;
    }
    boolean guessed = ring.stream().mapToInt(one -> one.leaps().dispatches()).sum() > 1;
    Certainty own = certainties.computeIfAbsent(last, this::certainty);
    return guessed && !own.isLow() ? own.and(Certainty.UNKNOWN_TARGETS) : own;
  }

  private Certainty certainty(Occurrence occurrence) {
    return Certainty.of(occurrence)
        .and(
            occurrence.leaps().lastReference()
                ? Certainty.low("a callee's callee must drop the last reference to an object")
                : Certainty.HIGH);
  }

  @Override
  public String why(List<Occurrence> ring) {
    return "one thread, `"
        + narrator.introduce(ring.get(ring.size() - 1).thread()).thread()
        + "`, takes the locks in these orders, and it never runs twice at once";
  }
}
