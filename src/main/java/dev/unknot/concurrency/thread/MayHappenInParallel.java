package dev.unknot.concurrency.thread;

import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.Paths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Says which threads can be where at the same time, by the spawns and joins that order them. */
public final class MayHappenInParallel {
  private record Pair(ThreadInstance subject, ThreadInstance observer) {}

  private record Question(ThreadInstance subject, Position position) {}

  private final Paths paths;
  private final Threads threads;
  private final RunMarkers markers;
  private final boolean threaded;
  private final Map<Pair, Lifetime> lifetimes = new HashMap<>();
  private final Map<Question, Boolean> answers = new HashMap<>();

  public MayHappenInParallel(Paths paths, Threads threads) {
    this.paths = paths;
    this.threads = threads;
    markers = new RunMarkers(paths.terms(), threads);
    threaded =
        threads.all().stream()
            .anyMatch(
                thread ->
                    thread.root() == null
                        || thread.is(Root.Kind.EXPORTED)
                        || thread.is(Root.Kind.ENTRY));
  }

  public RunMarkers markers() {
    return markers;
  }

  /** Whether two different threads of a run can be at these positions at once. */
  public boolean mayOverlap(Position first, Position second) {
    ThreadInstance one = first.thread();
    ThreadInstance other = second.thread();
    if (one.equals(other)) {
      return overlapsItself(one);
    } else if (markers.areOneThread(one, other)) {
      return false;
    }
    ThreadInstance common = one;
    while (common != null && !common.equals(other) && other.below(common) == null) {
      common = common.parent();
    }
    if (common == null) {
      return allowsStranger(first, other)
          && allowsStranger(second, one)
          && mayRunAt(one, second)
          && mayRunAt(other, first);
    }
    if (overlapsItself(common)) {
      return true;
    }
    ThreadInstance oneBranch = one.below(common);
    ThreadInstance otherBranch = other.below(common);
    boolean meet =
        oneBranch == null
            || otherBranch == null
            || mayRunAt(one, otherBranch.birth())
            || mayRunAt(other, oneBranch.birth());
    return meet && mayRunAt(one, second) && mayRunAt(other, first);
  }

  /** Whether a position leaves room for a thread that descends from another root. */
  private boolean allowsStranger(Position position, ThreadInstance stranger) {
    ThreadInstance thread = position.thread();
    if (thread.is(Root.Kind.STARTUP)) {
      return false;
    }
    if (thread.is(Root.Kind.SHUTDOWN)) {
      return stranger.root() == null
          && (!stranger.top().is(Root.Kind.MAIN) || outlives(stranger, stranger.top()));
    }
    boolean spawnedAnywhere = stranger.top().root() == null;
    return !thread.is(Root.Kind.MAIN)
        || !spawnedAnywhere
        || position.calls().stream()
            .anyMatch(call -> paths.terms().memory().epochs().followsSpawn(call.site()));
  }

  /** Whether two threads of one instance can run at once. */
  public boolean overlapsItself(ThreadInstance thread) {
    if (thread.isUnique() || markers.areOneThread(thread, thread)) {
      return false;
    }
    // An event loop in a program without threads runs one callback at a time.
    boolean overlaps =
        !thread.top().isUnique() && (threaded || !thread.top().is(Root.Kind.CALLBACK));
    for (ThreadInstance at = thread; !overlaps && at.parent() != null; at = at.parent()) {
      overlaps = mayRunAt(thread, at.birth());
    }
    return overlaps;
  }

  /**
   * Whether {@code subject} may have been started, and not joined, when another thread is at a
   * position.
   */
  public boolean mayRunAt(ThreadInstance subject, Position position) {
    if (subject.parent() == null || !subject.top().isUnique()) {
      return true;
    }
    Question question = new Question(subject, position);
    Boolean answer = answers.get(question);
    if (answer == null) {
      answer = lifetime(subject, position.thread()).mayRunAt(position.calls());
      answers.put(question, answer);
    }
    return answer;
  }

  private boolean outlives(ThreadInstance subject, ThreadInstance ancestor) {
    return new Lifetime(
            paths, threads, markers, subject, ancestor, keepers(subject, ancestor), false)
        .mayRunAtEnd();
  }

  private List<ThreadInstance> keepers(ThreadInstance subject, ThreadInstance observer) {
    List<ThreadInstance> keepers = new ArrayList<>(List.of(subject));
    for (ThreadInstance at = subject.parent();
        at != null && at.parent() != null && !at.equals(observer);
        at = at.parent()) {
      if (!outlives(subject, at)) {
        keepers.add(at);
      }
    }
    return keepers;
  }

  private Lifetime lifetime(ThreadInstance subject, ThreadInstance observer) {
    Pair pair = new Pair(subject, observer);
    Lifetime lifetime = lifetimes.get(pair);
    if (lifetime == null) {
      // An earlier thread of the observer's own instance may have left one behind.
      boolean running =
          subject.below(observer) == null || (!observer.isUnique() && outlives(subject, observer));
      lifetime =
          new Lifetime(
              paths, threads, markers, subject, observer, keepers(subject, observer), running);
      lifetimes.put(pair, lifetime);
    }
    return lifetime;
  }
}
