package dev.unknot.rules.race;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.Access;
import dev.unknot.concurrency.access.SharedLocation;
import dev.unknot.concurrency.access.Use;
import dev.unknot.concurrency.context.Guard;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Judges a pair of uses by what needs no search: their bytes, threads, locks and objects. */
final class Conflicts {
  /**
   * The share of lines that must hold one lock, before it counts as a rule that the others break.
   */
  static final double RULE_OF_ONE_OBJECT = 0.5;

  private static final double RULE_OF_A_CLASS = 2 / 3.0;

  private final Terms terms;
  private final MayHappenInParallel parallelism;
  private final Locking locking;
  private final MustAlias sameness;
  private final Identity identity;

  private final @Nullable MemoryObject object;
  private final SharedLocation.@Nullable Discipline discipline;
  private final Map<Use, List<Guard>> guards = new HashMap<>();

  /** For the uses of one location, given the lock that is most often held over it. */
  Conflicts(
      Terms terms,
      MayHappenInParallel parallelism,
      Locking locking,
      @Nullable MemoryObject object,
      SharedLocation.@Nullable Discipline discipline) {
    this.terms = terms;
    this.parallelism = parallelism;
    this.locking = locking;
    this.object = object;
    this.discipline = discipline;
    sameness = new MustAlias(terms);
    identity = new Identity(terms);
  }

  /** Whether the two conflict, and hold no lock that keeps them apart. */
  boolean mayRace(Use first, Use second) {
    return (first.access().writes() || second.access().writes())
        && !(first.access().atomic() && second.access().atomic())
        && !(first.own() && second.own())
        && (!first.thread().equals(second.thread()) || parallelism.overlapsItself(first.thread()))
        && !isProtected(first, second)
        && overlap(first, second);
  }

  /** How sure a race between the two would be. */
  Verdict judge(Use first, Use second) {
    if (has(first, second, Root.Kind.SHUTDOWN)) {
      return Verdict.assuming(Assumption.AT_EXIT);
    } else if (isUnwinding(first) || isUnwinding(second)) {
      return Verdict.assuming(Assumption.UNWINDING);
    } else if (first.context().precedesCallbacks(first.access().site(), second.thread())
        || second.context().precedesCallbacks(second.access().site(), first.thread())) {
      return Verdict.assuming(Assumption.CALLBACK_DURING_SETUP);
    }
    if (!identity.isCertain(first, second, object)) {
      // Fields that are filled in under a lock and only read without it are those of messages.
      return discipline != null
              && discipline.overReads()
              && breaks(first, second, RULE_OF_A_CLASS)
              && (isCovered(first, discipline) || isCovered(second, discipline))
              && isTyped(first)
              && isTyped(second)
          ? Verdict.assuming(Assumption.SAME_OBJECT)
          : Verdict.assuming(Assumption.SHARED_OBJECT);
    }
    boolean outside =
        has(first, second, Root.Kind.CALLBACK)
            || (has(first, second, Root.Kind.EXPORTED)
                && !(first.access().writes() && second.access().writes()));
    return Verdict.assumingIf(
        outside && !breaks(first, second, RULE_OF_ONE_OBJECT), Assumption.CALLERS_OVERLAP);
  }

  /** Whether a use is in a destructor that an exception runs. */
  private boolean isUnwinding(Use use) {
    return use.context().calls().stream()
        .anyMatch(
            call ->
                call.callee().name().contains("::~")
                    && terms
                        .memory()
                        .shapes()
                        .flow(call.caller())
                        .isExceptional(call.site().value()));
  }

  private static boolean has(Use first, Use second, Root.Kind kind) {
    return first.thread().top().is(kind) || second.thread().top().is(kind);
  }

  /**
   * Whether the code itself names a field. A bare pointer is in a field only by the grace of the
   * points-to sets.
   */
  private boolean isTyped(Use use) {
    return terms.memory().layouts().field(use.path().view()) != null;
  }

  /**
   * Whether a use holds the usual lock, and that is the object's own or the only one of its class.
   * Under some other object's lock, as a queue's, an object is only passing through.
   */
  private boolean isCovered(Use use, SharedLocation.Discipline usual) {
    return use.guards().stream()
        .filter(
            guard -> guard.ids().stream().anyMatch(id -> id.family().equals(usual.lock().family())))
        .anyMatch(guard -> guard.covers(use.path()));
  }

  /** Whether one side holds the lock that most of the code holds. */
  private boolean breaks(Use first, Use second, double share) {
    return discipline != null
        && discipline.meant()
        && discipline.share() >= share
        && (first.holds(discipline.lock().family()) || second.holds(discipline.lock().family()));
  }

  /** The locks that a use holds, but not those of other elements of the array that it is in. */
  private List<Guard> guards(Use use) {
    if (use.guards().isEmpty() || !use.strided()) {
      return use.guards();
    }
    return guards.computeIfAbsent(
        use,
        unused -> {
          List<Term> held = use.guards().stream().map(guard -> guard.path().base()).toList();
          List<Term> unlocked =
              terms.aliases().choices(use.address()).stream()
                  .map(choice -> use.context().lift(choice.erased()).base())
                  .filter(element -> element.is(Term.Kind.INDEX) && !held.contains(element))
                  .toList();
          return use.guards().stream()
              .filter(
                  guard ->
                      unlocked.stream()
                          .noneMatch(element -> isSibling(element, guard.path().base())))
              .toList();
        });
  }

  private static boolean isSibling(Term element, Term other) {
    return other.is(Term.Kind.INDEX)
        && element.number() == other.number()
        && element.part(0).equals(other.part(0))
        && !element.part(0).is(Term.Kind.INDEX)
        && element
            .part(1)
            .mentions(
                part ->
                    !part.is(Term.Kind.CONSTANT)
                        && !part.is(Term.Kind.GLOBAL)
                        && part.size() <= 2
                        && other.part(1).mentions(part::equals));
  }

  private boolean isProtected(Use first, Use second) {
    for (Guard one : guards(first)) {
      for (Guard other : guards(second)) {
        if (one.mode().excludes(other.mode())
            && (one.mayBe(other) || one.ids().isEmpty() || other.ids().isEmpty())
            && !areEachThreadsOwn(first, one, second, other)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Locks of one class are taken to be one, unless each thread evidently has its own for a common
   * object.
   */
  private boolean areEachThreadsOwn(Use first, Guard one, Use second, Guard other) {
    return object != null
        && !first.strided()
        && !second.strided()
        && first.targets().isClosed()
        && first.targets().places().size() == 1
        && !sameness.same(first.thread(), one.asLock(), second.thread(), other.asLock())
        && isThreadsOwn(first, one)
        && isThreadsOwn(second, other);
  }

  private boolean isThreadsOwn(Use use, Guard guard) {
    Term lock = guard.path();
    Term inside = lock.root();
    while (inside.is(Term.Kind.INNER)) {
      inside = inside.part(0).root();
    }
    boolean madeByThread =
        lock.root().is(Term.Kind.INNER)
            && inside.is(Term.Kind.VALUE)
            && terms.memory().escapes().isFresh(inside.site());
    return madeByThread
        || (!lock.root().is(Term.Kind.LOAD)
            && Rounds.of(use.thread(), terms).stream().anyMatch(round -> round.changes(lock))
            && !Slots.isReduced(lock));
  }

  private boolean overlap(Use first, Use second) {
    if (locking.locks().areDifferentMembers(first.path().view(), second.path().view())
        && !first.access().bulk()
        && !second.access().bulk()) {
      return false;
    }
    if (object == null && !(first.targets().isClosed() && second.targets().isClosed())) {
      return true;
    }
    for (Place one : first.targets().places()) {
      for (Place other : second.targets().places()) {
        if (one.object().equals(other.object())
            && (object == null
                ? !terms.memory().pointsTo().isSingle(one.object())
                : one.object().equals(object))
            && one.offset() < end(other, second.access())
            && other.offset() < end(one, first.access())) {
          return true;
        }
      }
    }
    return false;
  }

  private static long end(Place place, Access access) {
    return place.offset() + Math.max(0, place.span() - place.stride()) + access.size();
  }
}
