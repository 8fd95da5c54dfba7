package dev.unknot.waitfor;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.thread.ThreadInstance;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One place where a thread blocks while it owes something. Its contexts are found on demand. */
public final class Edge {
  private final Supplier<ContextSearch> start;
  private final boolean firm;
  private final @Nullable LockDependency dependency;
  private final @Nullable Occurrence wake;
  private @Nullable ContextSearch search;

  private Edge(
      Supplier<ContextSearch> start,
      boolean firm,
      @Nullable LockDependency dependency,
      @Nullable Occurrence wake) {
    this.start = start;
    this.firm = firm;
    this.dependency = dependency;
    this.wake = wake;
  }

  static Edge underLock(LockDependency dependency, Locking locking) {
    return new Edge(
        () -> locking.contexts().of(dependency),
        locking.events().isFirm(dependency.source()),
        dependency,
        null);
  }

  static Edge beforeEnd(EventSite source, ThreadInstance thread, Locking locking) {
    return new Edge(
        () -> locking.contexts().of(source, thread), locking.events().isFirm(source), null, null);
  }

  static Edge beforeWake(Occurrence wake, Supplier<ContextSearch> blockers) {
    return new Edge(blockers, true, null, wake);
  }

  /** The search is shared by all the arcs that the edge belongs to. */
  public ContextSearch contexts() {
    if (search == null) {
      search = start.get();
    }
    return search;
  }

  /** Whether it needs no call that may reach many functions. */
  public boolean isFirm() {
    return firm;
  }

  /** The held lock and the event under it, for an edge that leaves a lock. */
  public LockDependency dependency() {
    return requireNonNull(dependency);
  }

  /** The wake that is never reached, for an edge that leaves a signal. */
  public Occurrence wake() {
    return requireNonNull(wake);
  }
}
