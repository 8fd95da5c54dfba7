package dev.unknot.concurrency.context;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.constraints.Vtables;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.function.Predicate;

/** Tells when an object is still being made, or is dying, so that another thread cannot have it. */
public final class ObjectLife {
  private final Terms terms;
  private final NoAlias owners;
  private final Predicate<Call> frees;

  public ObjectLife(Terms terms, NoAlias owners, Predicate<Call> frees) {
    this.frees = frees;
    this.terms = terms;
    this.owners = owners;
  }

  /** Whether one thread's lock is in such an object, which another's then cannot be in. */
  public boolean excludes(
      Occurrence one, Occurrence.Lock lock, Occurrence other, Occurrence.Lock others) {
    return (isOwnOfClient(one, lock)
            && isBeingMadeOrDestroyed(one, lock)
            && isOwnOfClient(other, others))
        || followsLastReference(one, lock);
  }

  /** Whether a lock is part of an object that a library's client passes in. */
  private boolean isOwnOfClient(Occurrence occurrence, Occurrence.Lock lock) {
    return occurrence.thread().is(Root.Kind.EXPORTED)
        && owners.owner(lock.path()).is(Term.Kind.PARAMETER);
  }

  private boolean isBeingMadeOrDestroyed(Occurrence occurrence, Occurrence.Lock lock) {
    Global entry = occurrence.thread().entry();
    return owners.owner(lock.path()).number() == 0
        && (Vtables.isConstructor(entry) || Vtables.isDestructor(entry));
  }

  /**
   * Whether a lock is taken only once a count in its object has fallen to zero, on the way to
   * freeing it.
   */
  private boolean followsLastReference(Occurrence occurrence, Occurrence.Lock lock) {
    Trace.Hold hold = lock.hold();
    boolean freed = false;
    for (int depth = hold == null ? 0 : hold.depth();
        depth <= occurrence.trace().depth();
        depth++) {
      Trace frame = occurrence.trace().frame(depth);
      Term object = owners.owner(hold == null ? frame.subject() : frame.pathOf(hold));
      freed |= isFreedAfter(frame.call().site(), object);
      if (freed
          && frame.state().facts().list().stream()
              .anyMatch(fact -> isLastDecrement(fact, object))) {
        return true;
      }
    }
    return false;
  }

  private boolean isLastDecrement(Facts.Fact fact, Term object) {
    Term term = fact.term();
    boolean old = term.is(Term.Kind.VALUE);
    Term atomic = old ? term : term.is(Op.SUB) || term.is(Op.ADD) ? term.part(0) : null;
    if (atomic == null
        || !atomic.is(Term.Kind.VALUE)
        || !fact.range().equals(old ? Range.ONE : Range.ZERO)) {
      return false;
    }
    Site site = atomic.site();
    return site.body().op(site.value()) == Op.ATOMIC
        && terms
            .of(site.function(), site.body().operand(site.value(), 0))
            .erased()
            .root()
            .equals(object);
  }

  private boolean isFreedAfter(Site site, Term object) {
    ControlFlow flow = terms.memory().shapes().flow(site.function());
    return terms.memory().calls().from(site.function()).stream()
        .anyMatch(
            call ->
                frees.test(call)
                    && flow.alwaysPrecedes(site.value(), call.site().value())
                    && call.arguments() > 0
                    && requireNonNull(terms.argument(call, 0)).erased().equals(object));
  }
}
