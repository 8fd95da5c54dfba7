package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockKinds;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.evidence.Premises;
import dev.unknot.model.LockKind;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Edge;
import dev.unknot.waitfor.Resource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The waiters that can stand for one arc, found as they are asked for. */
final class Candidates {
  private final Terms terms;
  private final LockKinds kinds;
  private final JoinedThreads joined;
  private final Arc arc;
  private final boolean relock;
  private final Function<Edge, ContextSearch> contexts;
  private final Map<Edge, ContextSearch> searches = new HashMap<>();
  private final List<Edge> open;
  private final List<Waiter> found = new ArrayList<>();
  private Completeness completeness = Completeness.EXHAUSTIVE;
  private int round;
  private int guesses;
  private int next;

  /** {@code relock} says that the arc is a ring by itself. */
  Candidates(
      Arc arc,
      boolean relock,
      Function<Edge, ContextSearch> contexts,
      Predicate<LockDependency> followsLeak,
      Terms terms,
      LockKinds kinds,
      JoinedThreads joined) {
    this.arc = arc;
    this.relock = relock;
    this.contexts = contexts;
    this.terms = terms;
    this.kinds = kinds;
    this.joined = joined;
    // A relock is what makes a leak strike, so it is told even so.
    List<Edge> own =
        arc.edges().stream()
            .filter(
                edge ->
                    relock
                        || !arc.from().is(Resource.Kind.LOCK)
                        || !followsLeak.test(edge.dependency()))
            .toList();
    open = new ArrayList<>(own.stream().filter(Edge::isFirm).toList());
    open.addAll(
        terms.budgets().limit(Budget.DOUBTFUL_EDGES, own.stream().filter(edge -> !edge.isFirm())));
    completeness = open.size() < own.size() ? Completeness.PARTIAL : completeness;
    if (arc.isNesting()) {
      open.sort(
          Comparator.comparing((Edge edge) -> !edge.isFirm())
              .thenComparing(
                  Edge::dependency,
                  Comparator.comparing((LockDependency edge) -> edge.held().doubt())
                      .thenComparing(edge -> edge.source().call().resolution())
                      .thenComparing(edge -> edge.source().inner() != null)));
    }
  }

  /** Up to {@code limit} waiters: the first context of every edge before the second of any. */
  List<Waiter> first(int limit) {
    while (found.size() < limit && !open.isEmpty()) {
      terms.budgets().requireTime();
      if (next == open.size()) {
        next = 0;
        round++;
      }
      Edge edge = open.get(next);
      ContextSearch search = searches.computeIfAbsent(edge, contexts);
      boolean guess =
          round == 0
              && search.isDoubtful()
              && !terms.budgets().allows(Budget.DOUBTFUL_EDGES, ++guesses);
      Occurrence occurrence =
          !guess && (round < Budget.DOUBTFUL_EDGES.size() || isPromising(edge, search))
              ? search.get(round)
              : null;
      if (occurrence == null) {
        completeness = completeness.atMost(guess ? Completeness.PARTIAL : search.completeness());
        open.remove(next);
        continue;
      }
      next++;
      if (relock || isOnArc(occurrence)) {
        found.add(new Waiter(occurrence, arc, edge));
      }
    }
    return List.copyOf(found.subList(0, Math.min(limit, found.size())));
  }

  /** Whether more than the first few contexts of an edge are worth finding. */
  private boolean isPromising(Edge edge, ContextSearch search) {
    if (!edge.isFirm()) {
      return false;
    } else if (!relock) {
      return !Premises.of(requireNonNull(search.get(round - 1))).isLow();
    }
    // Callers can make two paths equal only through parameters.
    Term held = edge.dependency().held().path();
    Term wanted = edge.dependency().source().subject();
    return round < Budget.RELOCK_CONTEXTS.size()
        && (held.equals(wanted)
            || (wanted.isDefinite()
                && Stream.of(held, wanted)
                    .anyMatch(path -> path.mentions(part -> part.is(Term.Kind.PARAMETER)))));
  }

  private boolean isOnArc(Occurrence one) {
    return (!arc.from().is(Resource.Kind.LOCK)
            || LockId.mayAlias(one.holding().ids(), arc.from().ids()))
        && switch (arc.to().kind()) {
          case LOCK -> LockId.mayAlias(one.subject().ids(), arc.to().ids()) && !holdsSubject(one);
          case END -> joined.of(one).contains(arc.to().thread());
          case SIGNAL -> LockId.mayAlias(one.subject().ids(), arc.to().ids());
        };
  }

  /**
   * A thread that has the lock already either passes or blocks on itself; it waits for no other.
   */
  private boolean holdsSubject(Occurrence occurrence) {
    Occurrence.Lock subject = occurrence.subject();
    return occurrence.holds().stream()
        .anyMatch(
            lock ->
                terms.aliases().mustAlias(lock.path(), subject.path())
                    || (!lock.equals(occurrence.held())
                        && LockId.mayAlias(lock.ids(), subject.ids())
                        && kinds.mayBe(subject.ids(), LockKind.RECURSIVE)));
  }

  /** How well the first {@code limit} waiters stand for all. */
  Completeness completeness(int limit) {
    return first(limit + 1).size() > limit ? Completeness.PARTIAL : completeness;
  }
}
