package dev.unknot.check.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.check.Certainty;
import dev.unknot.check.Engine;
import dev.unknot.lock.Completeness;
import dev.unknot.lock.Edge;
import dev.unknot.lock.Events;
import dev.unknot.lock.LockGraph;
import dev.unknot.lock.LockId;
import dev.unknot.lock.Occurrence;
import dev.unknot.lock.Search;
import dev.unknot.model.LockKind;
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
  private final Map<Edge, Search> searches;
  private final List<Edge> open;
  private final List<Occurrence> found = new ArrayList<>();
  private final Map<Occurrence, Edge> edges = new HashMap<>();
  private Completeness completeness = Completeness.EXHAUSTIVE;
  private int round;
  private int guesses;
  private int next;

  /** Searches are shared with the other arcs that an edge belongs to. */
  Candidates(Engine engine, LockGraph.Arc arc, Map<Edge, Search> searches) {
    this.engine = engine;
    this.arc = arc;
    this.searches = searches;
    Events events = engine.locking().events();
    List<Edge> own = arc.edges().stream().filter(edge -> !engine.followsLeak(edge)).toList();
    open = new ArrayList<>(own.stream().filter(edge -> events.isFirm(edge.source())).toList());
    List<Edge> doubtful = own.stream().filter(edge -> !events.isFirm(edge.source())).toList();
    open.addAll(doubtful.subList(0, Math.min(doubtful.size(), MAX_DOUBTFUL)));
    completeness = doubtful.size() > MAX_DOUBTFUL ? Completeness.PARTIAL : completeness;
    open.sort(
        Comparator.comparing((Edge edge) -> !events.isFirm(edge.source()))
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
      Edge edge = open.get(next);
      Search search = searches.computeIfAbsent(edge, engine.locking().contexts()::of);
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

  Edge edgeOf(Occurrence occurrence) {
    return requireNonNull(edges.get(occurrence));
  }

  /** How well the first {@code limit} occurrences stand for all. */
  Completeness completeness(int limit) {
    return first(limit + 1).size() > limit ? Completeness.PARTIAL : completeness;
  }
}
