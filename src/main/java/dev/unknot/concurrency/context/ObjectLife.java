package dev.unknot.concurrency.context;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.constraints.StandardLibrary;
import dev.unknot.pointer.constraints.Vtables;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells when an object is still being made, or is dying, so that another thread cannot have it. */
public final class ObjectLife {
  private record End(Occurrence occurrence, Trace.@Nullable Hold hold) {}

  /**
   * How a thread stands to the object of one of its locks.
   *
   * @param ofClient whether it is a library's client, which passes the object in or finds it global
   * @param inTransit whether that client is making or destroying the object, when no other may use
   *     it
   */
  private record Life(
      boolean ofClient, boolean inTransit, boolean dying, boolean disposed, boolean shared) {}

  private final Terms terms;
  private final NoAlias owners;
  private final LifeEvents events;
  private final Map<End, Life> known = new HashMap<>();

  public ObjectLife(Terms terms, NoAlias owners) {

    this.terms = terms;
    this.owners = owners;
    events = new LifeEvents(terms);
  }

  /** Whether one thread's lock is in such an object, which another's then cannot be in. */
  public boolean excludes(
      Occurrence one, Occurrence.Lock lock, Occurrence other, Occurrence.Lock others) {
    Life first = lifeOf(one, lock);
    Life second = lifeOf(other, others);
    return first.dying || (first.inTransit && second.ofClient) || (first.disposed && second.shared);
  }

  private Life lifeOf(Occurrence occurrence, Occurrence.Lock lock) {
    return known.computeIfAbsent(
        new End(occurrence, lock.hold()),
        unused -> {
          Term owner = owners.owner(lock.path());
          boolean ofClient =
              occurrence.thread().is(Root.Kind.EXPORTED)
                  && (owner.is(Term.Kind.PARAMETER) || owner.is(Term.Kind.GLOBAL));
          return new Life(
              ofClient,
              ofClient && (isMadeOrDestroyed(occurrence, owner) || beginsOrEnds(occurrence, lock)),
              followsLastReference(occurrence, lock),
              isDisposed(occurrence, lock),
              isShared(occurrence, lock));
        });
  }

  /** Whether a client's call has set a lock up, or goes on to destroy it. */
  private boolean beginsOrEnds(Occurrence occurrence, Occurrence.Lock lock) {
    Site site = occurrence.trace().call().site();
    ControlFlow flow = terms.memory().shapes().flow(site.function());
    Term path = lock.path();

    return events.callsOf(site.function(), LifeEvents.Kind.INITIALISED, path).stream()
            .anyMatch(call -> flow.alwaysPrecedes(call, site.value()))
        || Stream.concat(
                events.callsOf(site.function(), LifeEvents.Kind.DESTROYED, path).stream(),
                events.callsOf(site.function(), LifeEvents.Kind.FREED, owners.owner(path)).stream())
            .anyMatch(call -> flow.alwaysFollows(site.value(), call));
  }

  /** The frames that know a lock, innermost first, each with its name for the lock's owner. */
  private Stream<Map.Entry<Trace, Term>> ownersOf(Occurrence occurrence, Occurrence.Lock lock) {
    Trace.Hold hold = lock.hold();
    return IntStream.rangeClosed(hold == null ? 0 : hold.depth(), occurrence.trace().depth())
        .mapToObj(occurrence.trace()::frame)
        .map(
            frame ->
                Map.entry(
                    frame, owners.owner(hold == null ? frame.subject() : frame.pathOf(hold))));
  }

  /** Whether a lock's object is being destroyed because its last shared_ptr has gone. */
  private boolean isDisposed(Occurrence occurrence, Occurrence.Lock lock) {
    return ownersOf(occurrence, lock)
        .anyMatch(
            known ->
                StandardLibrary.controlledType(known.getKey().function()) != null
                    && (known.getValue().is(Term.Kind.PARAMETER)
                        || StandardLibrary.isOwnedPointer(fieldOf(known.getValue()))));
  }

  /** Whether a thread has come to a lock's object by a shared_ptr, which keeps that alive. */
  private boolean isShared(Occurrence occurrence, Occurrence.Lock lock) {
    return ownersOf(occurrence, lock)
        .anyMatch(known -> StandardLibrary.isSharedPointer(fieldOf(known.getValue())));
  }

  private @Nullable Field fieldOf(Term pointer) {
    return pointer.is(Term.Kind.LOAD)
        ? terms.memory().layouts().field(pointer.part(0).view())
        : null;
  }

  private static boolean isMadeOrDestroyed(Occurrence occurrence, Term owner) {
    Global entry = occurrence.thread().entry();
    return owner.is(Term.Kind.PARAMETER)
        && owner.number() == 0
        && (Vtables.isConstructor(entry) || Vtables.isDestructor(entry));
  }

  /**
   * Whether a lock is taken only once a count in its object has fallen to zero, on the way to
   * freeing it.
   */
  private boolean followsLastReference(Occurrence occurrence, Occurrence.Lock lock) {
    boolean freed = false;
    for (Map.Entry<Trace, Term> known : ownersOf(occurrence, lock).toList()) {
      Trace frame = known.getKey();
      Term object = known.getValue();
      freed |= isFreedAfter(frame.call().site(), object);
      if (freed
          && frame.state().facts().list().stream()
              .anyMatch(fact -> isLastDecrement(fact, object, frame.call().site()))) {
        return true;
      }
    }
    return false;
  }

  private boolean isLastDecrement(Facts.Fact fact, Term object, Site use) {
    Term term = fact.term();
    boolean stepped = term.is(Op.SUB) || term.is(Op.ADD);
    Term count = stepped ? term.part(0) : term;
    if (!fact.range().equals(stepped ? Range.ZERO : Range.ONE)) {
      return false;
    }
    Body body = use.body();
    return IntStream.range(body.start(0), use.value())
        .filter(
            value ->
                body.op(value) == Op.ATOMIC
                    ? count.equals(Term.opaque(use.function(), value))
                    : body.op(value) == Op.STORE
                        && count.is(Term.Kind.LOAD)
                        && Shapes.stepOf(body, body.operand(value, 1)) == -1
                        && addressOf(use.function(), value).equals(count.part(0).erased()))
        .anyMatch(value -> addressOf(use.function(), value).root().equals(object));
  }

  private Term addressOf(Global function, int write) {
    return terms.of(function, function.body().operand(write, 0)).erased();
  }

  private boolean isFreedAfter(Site site, Term object) {
    ControlFlow flow = terms.memory().shapes().flow(site.function());
    return events.callsOf(site.function(), LifeEvents.Kind.FREED, object).stream()
        .anyMatch(call -> flow.alwaysPrecedes(site.value(), call));
  }
}
