package dev.unknot.waitfor;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Completeness;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.ControlFlow;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the threads that could end a wait, and where each can block before it does. */
public final class Wakers {
  /** The ways to end a wait that were found. */
  public record Wakes(List<Occurrence> all, Completeness completeness) {}

  private record Source(ThreadInstance thread, EventSite site, List<LockId> ids) {}

  /**
   * An event at a call that a waker must pass, in the frame at some depth above its wake.
   *
   * @param held whether the call takes a lock that is still held at the wake
   */
  private record Obstacle(EventSite source, int depth, boolean held) {}

  private final Terms terms;
  private final Threads threads;
  private final Locking locking;
  private final Map<List<LockId>, Wakes> wakes = new HashMap<>();
  private final Map<Call, List<EventSite>> blocking = new HashMap<>();
  private final Map<LockEvent, Boolean> unavoidable = new HashMap<>();
  private final Map<Occurrence, List<Obstacle>> obstacles = new HashMap<>();
  private @Nullable List<Source> sources;

  Wakers(Terms terms, Threads threads, Locking locking) {
    this.terms = terms;
    this.threads = threads;
    this.locking = locking;
  }

  private List<Source> sources() {
    if (sources == null) {
      List<Source> found = new ArrayList<>();
      for (ThreadInstance thread : threads.all()) {
        terms.budgets().requireTime();
        locking.events().sourcesInEntry(thread.entry()).stream()
            .filter(site -> site.kind() == LockEvent.Kind.WAKE)
            .forEach(
                site ->
                    found.add(
                        new Source(
                            thread,
                            site,
                            locking.locks().of(thread.liftPath(site.subject(), terms)))));
      }
      sources = found;
    }
    return sources;
  }

  /** All that some thread signals, posts or arrives at. */
  Stream<LockId> signals() {
    return sources().stream().flatMap(source -> source.ids.stream()).distinct();
  }

  public Wakes of(List<LockId> signal) {
    return wakes.computeIfAbsent(signal, this::find);
  }

  private Wakes find(List<LockId> signal) {
    List<Occurrence> all = new ArrayList<>();
    Completeness completeness = Completeness.EXHAUSTIVE;
    for (Source source : sources()) {
      if (LockId.mayAlias(source.ids, signal)) {
        ContextSearch search = locking.contexts().of(source.site, source.thread);
        search.first(Budget.WAKERS).stream()
            .filter(wake -> LockId.mayAlias(wake.subject().ids(), signal))
            .forEach(all::add);
        completeness = completeness.atMost(search.completeness());
        if (!terms.budgets().allows(Budget.WAKERS, all.size())) {
          return new Wakes(all, Completeness.PARTIAL);
        }
      }
    }
    return new Wakes(all, completeness);
  }

  /** The events that a waker cannot get past to its wake, nearest first. */
  Stream<EventSite> obstacles(Occurrence wake) {
    return obstacles.computeIfAbsent(wake, this::before).stream().map(Obstacle::source);
  }

  /** The occurrences of those among them that are {@code wanted}. */
  public Stream<Occurrence> blockers(Occurrence wake, Predicate<EventSite> wanted) {
    return obstacles.computeIfAbsent(wake, this::before).stream()
        .filter(obstacle -> wanted.test(obstacle.source))
        .flatMap(
            obstacle ->
                locking
                    .contexts()
                    .beside(
                        wake,
                        obstacle.depth,
                        obstacle.source,
                        chain -> obstacle.held || isUnavoidable(chain)));
  }

  private List<Obstacle> before(Occurrence wake) {
    List<Obstacle> found = new ArrayList<>();
    for (int depth = 0; depth <= wake.trace().depth(); depth++) {
      Call own = wake.trace().frame(depth).call();
      ControlFlow flow = terms.memory().shapes().flow(own.caller());
      List<Call> calls = terms.memory().calls().from(own.caller());
      for (int i = calls.size() - 1; i >= 0; i--) {
        Call call = calls.get(i);
        boolean held =
            wake.holds().stream()
                .map(Occurrence.Lock::hold)
                .anyMatch(hold -> hold != null && hold.held().call().equals(call));
        List<EventSite> events =
            held || flow.alwaysPrecedes(call.site().value(), own.site().value())
                ? blockingAt(call)
                : List.of();
        // What came before an earlier wait may be over by the time the sleeper takes its lock.
        if (!held && events.stream().anyMatch(source -> sleepsOnOwnSignal(source, wake))) {
          return found;
        }
        for (EventSite source : events) {
          // Any one late arrival holds a barrier up, so only a lock is known to stop one for good.
          boolean stops =
              source.kind() == LockEvent.Kind.ACQUIRE
                  || (!held && !wake.primitive().is(Role.BARRIER));
          if (stops && locking.events().isFirm(source) && (held || isUnavoidable(source.inner()))) {
            found.add(new Obstacle(source, depth, held));
          }
        }
      }
    }
    return found;
  }

  private List<EventSite> blockingAt(Call call) {
    return blocking.computeIfAbsent(
        call,
        unused ->
            locking.events().sourcesAt(call).stream()
                .filter(
                    source ->
                        source.kind() != LockEvent.Kind.RELEASE
                            && source.kind() != LockEvent.Kind.WAKE)
                .toList());
  }

  private boolean sleepsOnOwnSignal(EventSite source, Occurrence wake) {
    return source.kind() == LockEvent.Kind.SLEEP
        && !wake.primitive().is(Role.SIGNAL)
        && LockId.mayAlias(locking.locks().inAnyContext(source.subject()), wake.subject().ids());
  }

  /** Whether a callee may make an event on every path. This spares most searches for chains. */
  private boolean isUnavoidable(@Nullable LockEvent event) {
    Boolean known = event == null ? Boolean.TRUE : unavoidable.putIfAbsent(event, false);
    if (known == null) {
      known =
          locking.events().sources(requireNonNull(event)).stream()
              .anyMatch(source -> isUnavoidable(source.call()) && isUnavoidable(source.inner()));
      unavoidable.put(event, known);
    }
    return known;
  }

  /** Whether each callee of a chain makes its call on every path. */
  private boolean isUnavoidable(Trace chain) {
    return chain.calls().stream().skip(1).allMatch(this::isUnavoidable)
        && terms.budgets().allows(Budget.WAKER_DEPTH, chain.depth() + 1L);
  }

  private boolean isUnavoidable(Call call) {
    return terms.memory().shapes().flow(call.caller()).isUnavoidable(call.site().value());
  }
}
