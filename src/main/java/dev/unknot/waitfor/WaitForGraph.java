package dev.unknot.waitfor;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jgrapht.graph.DirectedPseudograph;
import org.jspecify.annotations.Nullable;

/**
 * What each thread can be blocked on while it owes what, whatever the calling context. Every
 * deadlock is a cycle of this graph. Its part among locks is Peahen's lock graph. Joins and waits
 * are added when a rule first asks for them.
 */
public final class WaitForGraph {
  private record Key(Resource from, Resource to, @Nullable Site waitUnderLock) {}

  private final Terms terms;
  private final Threads threads;
  private final Locking locking;
  private final Wakers wakers;
  private final Resources resources;
  private final List<Edge> nestings;
  private final Map<Key, Arc> arcs = new LinkedHashMap<>();
  private final IdentityHashMap<EventSite, List<Resource>> wanted = new IdentityHashMap<>();

  private boolean hasWaits;

  public WaitForGraph(Terms terms, Threads threads, Locking locking) {
    this.terms = terms;
    this.threads = threads;
    this.locking = locking;
    wakers = new Wakers(terms, threads, locking);
    nestings =
        locking.edges(LockEvent.Kind.ACQUIRE).stream()
            .map(dependency -> Edge.underLock(dependency, locking))
            .toList();
    resources =
        new Resources(
            nestings.stream()
                .map(Edge::dependency)
                .flatMap(edge -> Stream.of(edge.held().path(), edge.source().subject()))
                .flatMap(path -> locking.locks().inAnyContext(path).stream()),
            terms.budgets());
    for (Edge edge : nestings) {
      terms.budgets().requireTime();
      List<Resource> targets = locksAt(edge.dependency().source().subject());
      locksAt(edge.dependency().held().path())
          .forEach(from -> targets.forEach(to -> add(from, to, null, edge)));
    }
  }

  private List<Resource> locksAt(Term path) {
    return locking.locks().inAnyContext(path).stream().map(resources::lock).distinct().toList();
  }

  private void add(Resource from, Resource to, @Nullable Site wait, Edge edge) {
    arcs.computeIfAbsent(new Key(from, to, wait), unused -> new Arc(from, to, wait)).add(edge);
  }

  /** The part of the graph among one kind of resource and the kinds before it. */
  public Graph<Resource, Arc> upTo(Resource.Kind kind) {
    if (kind != Resource.Kind.LOCK && !hasWaits) {
      hasWaits = true;
      addWaits();
    }
    Graph<Resource, Arc> graph = new DirectedPseudograph<>(null, null, false);
    resources.all().stream()
        .filter(node -> node.kind().compareTo(kind) <= 0)
        .forEach(graph::addVertex);
    arcs.values().stream()
        .filter(arc -> graph.containsVertex(arc.from()) && graph.containsVertex(arc.to()))
        .forEach(arc -> graph.addEdge(arc.from(), arc.to(), arc));
    return graph;
  }

  /**
   * The cycles of one thread: an arc for each edge whose two locks may be one. A thread blocks at
   * the first relock, so those come before the ones that wait for the next round of a loop.
   */
  public List<Arc> relocks() {
    Resource own = new Resource(-1, Resource.Kind.LOCK, List.of(), null);
    List<Arc> found = new ArrayList<>();
    for (Edge edge : nestings) {
      Term held = edge.dependency().held().path();
      Term again = edge.dependency().source().subject();
      if (held.isDefinite()
          && (held.equals(again)
              || LockId.mayAlias(
                  locking.locks().inAnyContext(held), locking.locks().inAnyContext(again)))) {
        found.add(new Arc(own, own, null));
        found.get(found.size() - 1).add(edge);
      }
    }
    found.sort(Comparator.comparing(arc -> isInNextRound(arc.edges().get(0).dependency())));
    return found;
  }

  private static boolean isInNextRound(LockDependency edge) {
    return edge.source().call().site().value() <= edge.held().call().site().value();
  }

  public Wakers wakers() {
    return wakers;
  }

  private void addWaits() {
    int first = resources.all().size();
    locking.edges(LockEvent.Kind.JOIN).forEach(edge -> addUnderLock(edge, Budget.JOIN_CONTEXTS));
    locking.edges(LockEvent.Kind.SLEEP).forEach(edge -> addUnderLock(edge, Budget.EDGE_CONTEXTS));
    // A ring without any lock has a joined thread or a semaphore in it.
    Set<Term> handles = new LinkedHashSet<>();
    for (ThreadInstance thread : threads.all()) {
      terms.budgets().requireTime();
      for (EventSite source : locking.events().sourcesInEntry(thread.entry())) {
        if (source.kind() == LockEvent.Kind.JOIN && locking.events().isFirm(source)) {
          handles.add(thread.liftPath(source.subject(), terms));
        }
      }
    }
    handles.forEach(handle -> threads.joinedBy(handle).forEach(resources::end));
    wakers.signals().filter(locking.kinds()::startsEmpty).forEach(resources::signal);
    // Arcs lead to further nodes, which join the list.
    for (int i = first; i < resources.all().size(); i++) {
      Resource owed = resources.all().get(i);
      if (owed.is(Resource.Kind.END)) {
        addBeforeEnd(owed, requireNonNull(owed.thread()));
      } else if (owed.is(Resource.Kind.SIGNAL)) {
        wakers.of(owed.ids()).all().forEach(wake -> addBeforeWake(owed, wake));
      }
    }
  }

  /** Handles and conditions are mostly passed in, so contexts are needed to tell which is meant. */
  private void addUnderLock(LockDependency dependency, Budget contexts) {
    Edge edge = Edge.underLock(dependency, locking);
    for (Occurrence wait :
        edge.isFirm() ? edge.contexts().first(contexts) : List.<Occurrence>of()) {
      wait.holding().ids().forEach(resources::lock);
      List<Resource> targets =
          wanted(dependency.source().kind(), wait.subject().path(), wait.subject().ids());
      resources
          .locksLike(wait.holding().ids())
          .forEach(
              from ->
                  targets.forEach(to -> add(from, to, dependency.source().call().site(), edge)));
    }
  }

  private void addBeforeEnd(Resource end, ThreadInstance thread) {
    for (EventSite source : locking.events().sourcesInEntry(thread.entry())) {
      terms.budgets().requireTime();
      Term path = thread.liftPath(source.subject(), terms);
      Edge edge = Edge.beforeEnd(source, thread, locking);
      wanted(source.kind(), path, locking.locks().of(path)).stream()
          .filter(to -> !to.equals(end))
          .forEach(to -> add(end, to, null, edge));
    }
  }

  private void addBeforeWake(Resource signal, Occurrence wake) {
    terms.budgets().requireTime();
    wakers
        .obstacles(wake)
        .flatMap(source -> wanted(source).stream())
        .distinct()
        .filter(to -> !to.equals(signal))
        .forEach(
            to ->
                add(
                    signal,
                    to,
                    null,
                    Edge.beforeWake(
                        wake,
                        () ->
                            locking
                                .contexts()
                                .among(
                                    wakers.blockers(
                                        wake, source -> wanted(source).contains(to))))));
  }

  private List<Resource> wanted(EventSite source) {
    return wanted.computeIfAbsent(
        source,
        unused ->
            wanted(
                source.kind(), source.subject(), locking.locks().inAnyContext(source.subject())));
  }

  /** What an event blocks on. */
  private List<Resource> wanted(LockEvent.Kind kind, Term path, List<LockId> ids) {
    return switch (kind) {
      case ACQUIRE -> resources.locksLike(ids);
      case JOIN -> threads.joinedBy(path).stream().map(resources::end).toList();
      case SLEEP ->
          ids.stream()
              .filter(id -> !locking.kinds().hasEnoughPermits(id))
              .map(resources::signal)
              .toList();
      case RELEASE, WAKE -> List.of();
    };
  }
}
