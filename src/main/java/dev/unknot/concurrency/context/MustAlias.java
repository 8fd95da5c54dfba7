package dev.unknot.concurrency.context;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.EscapeAnalysis;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.demand.Origins;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides when access paths of two different threads are certainly one object. */
public final class MustAlias {
  private final Terms terms;

  public MustAlias(Terms terms) {
    this.terms = terms;
  }

  /** Whether two threads' paths are one address in any run. */
  public boolean same(
      ThreadInstance one, Occurrence.Lock first, ThreadInstance other, Occurrence.Lock second) {
    Place place = onlyPlace(first);
    if (place != null && place.equals(onlyPlace(second))) {
      return true;
    }
    boolean commonStart = one.top().equals(other.top()) && one.top().isUnique();
    return first.path().equals(second.path())
        && !first.path().mentions(part -> differsBetweenThreads(part, commonStart));
  }

  /** The one address of the whole run that a lock can have, if there is such an address. */
  public @Nullable Place onlyPlace(Occurrence.Lock lock) {
    Place place = lock.ids().size() == 1 ? lock.ids().get(0).place() : null;
    return place != null
            && place.stride() == 0
            && terms.memory().pointsTo().isSingle(place.object())
        ? place
        : null;
  }

  private boolean differsBetweenThreads(Term part, boolean commonStart) {
    Shapes shapes = terms.memory().shapes();
    return switch (part.kind()) {
      case GLOBAL -> part.owner().symbol().is(Symbol.Trait.THREAD_LOCAL);
      case PARAMETER -> !commonStart;
      case VALUE -> !commonStart || shapes.repeats(part.site());
      case INNER ->
          !commonStart
              || shapes.repeats(part.call().site())
              || part.part(0).mentions(inner -> differsBetweenThreads(inner, true));
      case EARLIER, SOME, RESULT -> true;
      default -> false;
    };
  }

  /**
   * Whether {@code first} and {@code second} are one object, given that {@code one} and {@code
   * other} are: they are reached from those alike, or lead to them alike, as an owner does.
   */
  public static boolean follows(Term first, Term second, Term one, Term other) {
    return mapsTo(first, second, one, other) || mapsTo(one, other, first, second);
  }

  private static boolean mapsTo(Term first, Term second, Term one, Term other) {
    Term base = one.base();
    return one.isDefinite()
        && other.isDefinite()
        && !base.is(Term.Kind.GLOBAL)
        && first.mentions(base::equals)
        && first.replace(base, other.plus(-one.offset())).equals(second);
  }

  /**
   * Whether the lock that one thread wants and the one that another holds each lie in a new object
   * that the thread was started with.
   */
  public boolean areOwnArguments(Occurrence waiter, Occurrence holder) {
    List<Call> start = sinceMade(waiter.thread(), waiter.trace().subject());
    return start != null
        && start.equals(
            sinceMade(
                holder.thread(), holder.trace().pathOf(requireNonNull(holder.holding().hold()))));
  }

  /**
   * The calls from the function that makes a path's object to a thread's spawn, if they are made
   * once for it.
   */
  private @Nullable List<Call> sinceMade(ThreadInstance thread, Term inEntry) {
    Shapes shapes = terms.memory().shapes();
    List<Call> chain = thread.chain();
    Term path = inEntry;
    for (int i = chain.size() - 1; i >= 0 && chain.get(i).kind() != Call.Kind.CALLBACK; i--) {
      Site call = chain.get(i).site();
      path = terms.liftPath(path, chain.get(i));
      if (path.base().is(Term.Kind.VALUE)) {
        Site made = path.base().site();
        ControlFlow flow = shapes.flow(call.function());
        return terms.memory().escapes().isFresh(made)
                && flow.loopOf(made.block()) == flow.loopOf(call.block())
            ? chain.subList(i, chain.size())
            : null;
      } else if (shapes.repeats(call)) {
        return null;
      }
    }
    return null;
  }

  /** Whether one thread reads its lock's pointer from a global that the other stores its own in. */
  public boolean isHandedOver(
      Occurrence giver, Occurrence.Lock given, Occurrence.Lock taken, Origins origins) {
    Term pointer = taken.path().root();
    while (pointer.is(Term.Kind.LOAD) && pointer.part(0).root().is(Term.Kind.LOAD)) {
      pointer = pointer.part(0).root();
    }
    if (!pointer.is(Term.Kind.LOAD) || !pointer.part(0).base().is(Term.Kind.GLOBAL)) {
      return false;
    }
    Term variable = pointer;
    Trace.Hold hold = given.hold();
    return terms.aliases().targets(variable.part(0)).places().stream()
        .flatMap(place -> origins.storesInto(terms.memory().writes().region(place)).stream())
        .filter(store -> store.body().op(store.value()) == Op.STORE)
        .anyMatch(
            store -> {
              Term path =
                  taken
                      .path()
                      .replace(
                          variable,
                          terms
                              .of(store.function(), store.body().operand(store.value(), 1))
                              .erased());
              return giver.trace().frames().stream()
                  .filter(
                      frame ->
                          frame.function().equals(store.function())
                              && (hold == null || frame.depth() >= hold.depth()))
                  .anyMatch(
                      frame -> path.equals(hold == null ? frame.subject() : frame.pathOf(hold)));
            });
  }

  /** Whether a lock is in an object that its thread has made and not yet shown to any other. */
  public boolean isUnpublished(Occurrence occurrence, Occurrence.Lock lock) {
    EscapeAnalysis escapes = terms.memory().escapes();
    boolean escaped = false;
    Trace.Hold hold = lock.hold();
    for (int depth = hold == null ? 0 : hold.depth();
        depth <= occurrence.trace().depth();
        depth++) {
      Trace frame = occurrence.trace().frame(depth);
      Term root = (hold == null ? frame.subject() : frame.pathOf(hold)).root();
      if (root.is(Term.Kind.GLOBAL)) {
        return root.owner().symbol().is(Symbol.Trait.THREAD_LOCAL);
      } else if (!root.is(Term.Kind.VALUE) && !root.is(Term.Kind.PARAMETER)) {
        return false;
      }
      escaped |= escapes.escapesBefore(root.site(), frame.call().site().value());
      if (root.is(Term.Kind.VALUE)) {
        return !escaped && escapes.isFresh(root.site()) && (hold == null || depth >= hold.depth());
      }
    }
    return false;
  }
}
