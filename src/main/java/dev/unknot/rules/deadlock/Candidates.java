package dev.unknot.rules.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.LockGraph;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvents;
import dev.unknot.evidence.Certainty;
import dev.unknot.model.LockKind;
import dev.unknot.rules.Engine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The occurrences that can stand for one arc of the lock graph, found as they are asked for. */
final class Candidates {
  /** Edges through wide calls, and contexts of each, that are tried. Few of them can be real. */
  private static final int MAX_DOUBTFUL = 3;

  private final Engine engine;
  private final LockGraph.Arc arc;
  private final Map<LockDependency, ContextSearch> searches;
  private final List<LockDependency> open;
  private final List<Occurrence> found = new ArrayList<>();
  private final Map<Occurrence, LockDependency> edges = new HashMap<>();
  private Completeness completeness = Completeness.EXHAUSTIVE;
  private int round;
  private int guesses;
  private int next;

  /** Searches are shared with the other arcs that an edge belongs to. */
  Candidates(Engine engine, LockGraph.Arc arc, Map<LockDependency, ContextSearch> searches) {
    this.engine = engine;
    this.arc = arc;
    this.searches = searches;
    LockEvents events = engine.locking().events();
    List<LockDependency> own =
        arc.edges().stream().filter(edge -> !engine.followsLeak(edge)).toList();
    open = new ArrayList<>(own.stream().filter(edge -> events.isFirm(edge.source())).toList());
    List<LockDependency> doubtful =
        own.stream().filter(edge -> !events.isFirm(edge.source())).toList();
    open.addAll(doubtful.subList(0, Math.min(doubtful.size(), MAX_DOUBTFUL)));
    completeness = doubtful.size() > MAX_DOUBTFUL ? Completeness.PARTIAL : completeness;
    open.sort(
        Comparator.comparing((LockDependency edge) -> !events.isFirm(edge.source()))
            .thenComparing(edge -> edge.held().doubt())
            .thenComparing(edge -> edge.source().call().resolution())
            .thenComparing(edge -> edge.source().inner() != null));
  }

  /** Up to {@code limit} occurrences: the first context of every edge before the second of any. */
  List<Occurrence> first(int limit) {
    while (found.size() < limit && !open.isEmpty() && !engine.budgets().timeIsUp()) {
      if (next == open.size()) {
        next = 0;
        round++;
      }
      LockDependency edge = open.get(next);
      ContextSearch search = searches.computeIfAbsent(edge, engine.locking().contexts()::of);
      if (round == 0 && search.isDoubtful() && ++guesses > MAX_DOUBTFUL) {
        completeness = Completeness.PARTIAL;
        open.remove(next);
        continue;
      }
      boolean promising =
          engine.locking().events().isFirm(edge.source())
              && (round == 0 || !Certainty.of(requireNonNull(search.get(round - 1))).isLow());
      Occurrence occurrence = round < MAX_DOUBTFUL || promising ? search.get(round) : null;
      if (occurrence == null) {
        completeness = completeness.atMost(search.completeness());
        open.remove(next);
        continue;
      }
      next++;
      if (LockId.mayAlias(occurrence.holding().ids(), List.of(arc.from().id()))
          && LockId.mayAlias(occurrence.subject().ids(), List.of(arc.to().id()))
          && !holdsSubject(occurrence)) {
        found.add(occurrence);
        edges.put(occurrence, edge);
      }
    }
    return List.copyOf(found.subList(0, Math.min(limit, found.size())));
  }

  /**
   * A thread that has the lock already either passes or blocks on itself; it waits for no other.
   */
  private boolean holdsSubject(Occurrence occurrence) {
    Occurrence.Lock subject = occurrence.subject();
    return occurrence.holds().stream()
        .anyMatch(
            lock ->
                engine.terms().aliases().mustAlias(lock.path(), subject.path())
                    || (!lock.equals(occurrence.held()) && isLikelyReentry(lock, subject)));
  }

  private boolean isLikelyReentry(Occurrence.Lock lock, Occurrence.Lock subject) {
    return LockId.mayAlias(lock.ids(), subject.ids())
        && engine.locking().kinds().mayBe(subject.ids(), LockKind.RECURSIVE);
  }

  LockDependency edgeOf(Occurrence occurrence) {
    return requireNonNull(edges.get(occurrence));
  }

  /** How well the first {@code limit} occurrences stand for all. */
  Completeness completeness(int limit) {
    return first(limit + 1).size() > limit ? Completeness.PARTIAL : completeness;
  }
}
