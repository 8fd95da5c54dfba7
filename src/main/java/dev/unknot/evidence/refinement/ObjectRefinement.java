package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.NoAlias;
import dev.unknot.concurrency.context.ObjectLife;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.pointer.EscapeAnalysis;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.demand.Origins;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Resource;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * Can each thread be waiting for the very object that the next one owes? Unpublished and strictly
 * nested locks cannot close a ring.
 */
final class ObjectRefinement implements Refinement {
  private static final Verdict OTHER_OBJECTS =
      new Verdict.Refuted(
          "the locks cannot be the same objects all the way round: one is another object, is not shared yet, or is always a parent's");

  private final Locks locks;
  private final MustAlias sameness;
  private final NoAlias difference;
  private final ObjectLife life;
  private final Hierarchy hierarchy;
  private final EscapeAnalysis escapes;
  private final Relocks relocks;
  private final JoinedThreads joined;

  /** One link is tried in very many long rings. */
  private final IdentityHashMap<Waiter, IdentityHashMap<Waiter, Verdict>> links =
      new IdentityHashMap<>();

  ObjectRefinement(
      Terms terms, Origins origins, Locks locks, Relocks relocks, JoinedThreads joined) {
    this.locks = locks;
    this.relocks = relocks;
    this.joined = joined;
    sameness = new MustAlias(terms);
    difference = new NoAlias(terms, origins);
    life = new ObjectLife(terms, difference);
    hierarchy = new Hierarchy(terms);
    escapes = terms.memory().escapes();
  }

  @Override
  public String name() {
    return "objects";
  }

  @Override
  public Verdict judge(Line line) {
    Occurrence last = line.last().at();
    if (line.isRelock()) {
      return relocks.mayBeOneLock(last)
          ? Verdict.assumingIf(relocks.isTraced(last), Assumption.SAME_OBJECT)
          : OTHER_OBJECTS;
    }
    if ((line.last().wants(Resource.Kind.LOCK) && sameness.isUnpublished(last, last.subject()))
        || (line.last().owes(Resource.Kind.LOCK) && sameness.isUnpublished(last, last.holding()))) {
      return OTHER_OBJECTS;
    }
    Verdict verdict = Verdict.holds();
    for (Line.Link link : line.newLinks()) {
      verdict =
          verdict.and(
              switch (link.waiter().arc().to().kind()) {
                case LOCK ->
                    links
                        .computeIfAbsent(link.waiter(), unused -> new IdentityHashMap<>())
                        .computeIfAbsent(link.debtor(), unused -> ofLock(link));
                case END -> ofEnd(link);
                case SIGNAL -> ofSignal(link);
              });
    }
    if (!line.closed() || verdict.isRefuted()) {
      return verdict;
    } else if (line.waiters().stream().allMatch(one -> one.arc().isNesting())) {
      return verdict.and(ofNestings(line.occurrences()));
    }
    // Threads of one kind that join each other form a tree or a chain, and a lost handle would make
    // any ring.
    boolean onlyJoins = line.waiters().stream().allMatch(one -> one.wants(Resource.Kind.END));
    return onlyJoins
            && line.waiters().stream()
                .anyMatch(one -> !one.thread().isUnique() || joined.of(one.at()).size() > 1)
        ? OTHER_OBJECTS
        : verdict;
  }

  private Verdict ofLock(Line.Link link) {
    if (!LockId.mayAlias(link.wanted().ids(), link.held().ids())
        || locks.areDifferentMembers(link.wanted().path().view(), link.held().path().view())
        || sameness.areOwnArguments(link.waiter().at(), link.debtor().at())
        || difference.differ(link.wanted().path(), link.held().path())
        || life.excludes(link.waiter().at(), link.wanted(), link.debtor().at(), link.held())
        || life.excludes(link.debtor().at(), link.held(), link.waiter().at(), link.wanted())) {
      return OTHER_OBJECTS;
    } else if (link.waiter().owes(Resource.Kind.SIGNAL)) {
      return stopsWaker(link.waiter().at(), link.waiter().edge().wake(), link.debtor())
          ? Verdict.holds()
          : OTHER_OBJECTS;
    }
    return Verdict.assumingIf(
        !sameness.same(link.waiter().thread(), link.wanted(), link.debtor().thread(), link.held()),
        Assumption.SAME_OBJECT);
  }

  private Verdict ofEnd(Line.Link link) {
    boolean avoidable =
        link.waiter().owes(Resource.Kind.SIGNAL) && joined.of(link.waiter().at()).size() > 1;
    return avoidable ? OTHER_OBJECTS : joined.judge(link.waiter().at(), link.debtor().thread());
  }

  /**
   * Where the waker needs the sleeper's own lock, that lock has already tied their objects
   * together.
   */
  private Verdict ofSignal(Line.Link link) {
    Occurrence.Lock woken = link.debtor().edge().wake().subject();
    boolean tied =
        link.debtor().arc().to().equals(link.waiter().arc().from())
            && link.waiter().owes(Resource.Kind.LOCK);
    return !LockId.mayAlias(link.wanted().ids(), woken.ids())
        ? OTHER_OBJECTS
        : Verdict.assumingIf(
            !tied
                && !sameness.same(
                    link.waiter().thread(), link.wanted(), link.debtor().thread(), woken),
            Assumption.SAME_OBJECT);
  }

  /**
   * Whether the lock that a waker needs is certainly the one that a thread holds. If it only may
   * be, the waker may get through.
   */
  boolean stopsWaker(Occurrence acquisition, Occurrence wake, Waiter holder) {
    Occurrence.Lock wanted = acquisition.subject();
    Occurrence.Lock held = holder.at().holding();
    boolean chosenAmongGlobals =
        wanted.path().base().is(Term.Kind.GLOBAL)
            && !held.path().root().is(Term.Kind.LOAD)
            && held.ids().containsAll(wanted.ids());
    return chosenAmongGlobals
        || sameness.same(acquisition.thread(), wanted, holder.thread(), held)
        || (holder.wants(Resource.Kind.SIGNAL)
            && MustAlias.follows(
                wanted.path(), held.path(), wake.subject().path(), holder.at().subject().path()));
  }

  private Verdict ofNestings(List<Occurrence> ring) {
    if (ring.stream()
        .allMatch(
            one ->
                sameness.onlyPlace(one.subject()) != null
                    && sameness.onlyPlace(one.holding()) != null)) {
      return Verdict.holds();
    } else if (hierarchy.isOneWay(ring)) {
      return OTHER_OBJECTS;
    }
    boolean oneClass =
        ring.stream().allMatch(one -> LockId.shareClass(one.subject().ids(), one.holding().ids()));
    boolean remote =
        ring.stream()
            .anyMatch(
                one ->
                    one.imprecision().dispatches() > 0
                        || one.imprecision().conditions() > 1
                        || forwardsToClientsObject(one)
                        || isBeyondNewObject(one.subject().path()));
    return Verdict.assumingIf(
        oneClass && (remote || hierarchy.followsOneLink(ring)), Assumption.OBJECTS_SWAP_ROLES);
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
}
