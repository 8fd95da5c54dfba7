package dev.unknot.rules.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.evidence.Certainty;
import dev.unknot.frontend.capture.Capture.Link;
import dev.unknot.pointer.EscapeAnalysis;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.Engine;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Can the locks be the same objects around the ring? Unpublished and strictly nested ones cannot.
 */
final class Instances implements Refinement {
  private final Locks locks;
  private final MustAlias sameness;
  private final Hierarchy hierarchy;
  private final EscapeAnalysis escapes;

  Instances(Engine engine) {
    locks = engine.locking().locks();
    sameness = new MustAlias(engine.terms());
    hierarchy = new Hierarchy(engine.terms());
    escapes = engine.memory().escapes();
  }

  @Override
  public String name() {
    return "objects";
  }

  @Override
  public @Nullable Certainty judge(List<Occurrence> ring, boolean closed) {
    Occurrence last = ring.get(ring.size() - 1);
    if (sameness.isUnpublished(last, last.subject())
        || sameness.isUnpublished(last, last.holding())) {
      return null;
    }
    Certainty certainty = Certainty.HIGH;
    for (Link link : Refinement.newLinks(ring, closed)) {
      Occurrence.Lock wanted = link.waiter().subject();
      Occurrence.Lock held = link.holder().holding();
      if (!LockId.mayAlias(wanted.ids(), held.ids())
          || locks.areDifferentMembers(wanted.path().view(), held.path().view())) {
        return null;
      }
      if (!sameness.same(link.waiter().thread(), wanted, link.holder().thread(), held)) {
        certainty = Certainty.SAME_KIND;
      }
    }
    boolean known =
        ring.stream()
            .allMatch(
                one ->
                    sameness.onlyPlace(one.subject()) != null
                        && sameness.onlyPlace(one.holding()) != null);
    if (!closed || known) {
      return certainty;
    }
    boolean oneClass =
        ring.stream().allMatch(one -> LockId.shareClass(one.subject().ids(), one.holding().ids()));
    boolean remote =
        ring.stream()
            .anyMatch(
                one ->
                    one.leaps().dispatches() > 0
                        || one.leaps().conditions() > 1
                        || forwardsToClientsObject(one)
                        || isBeyondNewObject(one.subject().path()));
    return hierarchy.isOneWay(ring)
        ? null
        : oneClass && (remote || hierarchy.followsOneLink(ring))
            ? certainty.and(
                Certainty.low(
                    "two objects of one type are locked far apart, and nothing shows that they can swap roles"))
            : certainty;
  }

  /**
   * Whether a library calls through a pointer under the lock. What a wrapper forwards to is its
   * clients' choice, and nothing shows that they make two wrap each other.
   */
  private static boolean forwardsToClientsObject(Occurrence one) {
    int holder = requireNonNull(one.holding().hold()).depth();
    return (one.thread().is(Root.Kind.EXPORTED) || one.thread().is(Root.Kind.CALLBACK))
        && one.trace().frames().stream()
            .anyMatch(
                frame ->
                    frame.depth() <= holder && frame.call().resolution() != Call.Resolution.DIRECT);
  }

  /** Whether a lock is found by following several pointers from what the thread has just made. */
  private boolean isBeyondNewObject(Term path) {
    Term start = path.root();
    while (start.is(Term.Kind.LOAD) || start.is(Term.Kind.INNER)) {
      start = start.part(0).root();
    }
    return path.root().is(Term.Kind.LOAD)
        && path.loads() > 1
        && start.is(Term.Kind.VALUE)
        && escapes.isFresh(start.site());
  }

  @Override
  public String why(List<Occurrence> ring) {
    return "the locks cannot be the same objects all the way round: one is another object, is not shared yet, or is always a parent's";
  }
}
