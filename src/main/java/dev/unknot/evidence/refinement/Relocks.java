package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.context.Traces;
import dev.unknot.evidence.execution.machine.Relation;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.demand.Address;
import dev.unknot.symbolic.term.Aliases;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells when the lock that a thread asks for can be the very one that it holds. */
final class Relocks {
  private enum Sameness {
    NONE,
    BY_NAME,
    BY_CHOICE,
    /** A callback comes back to the one object that both pointers are traced to. */
    BY_TRACE
  }

  private final Terms terms;
  private final Aliases aliases;
  private final Traces traces;
  private final Map<Occurrence, Sameness> known = new HashMap<>();

  Relocks(Terms terms, Traces traces) {
    this.traces = traces;
    this.terms = terms;
    aliases = terms.aliases();
  }

  boolean mayBeOneLock(Occurrence relock) {
    return known.computeIfAbsent(relock, this::compare) != Sameness.NONE;
  }

  /**
   * Whether the two are one lock on any path, or one hashed element. Otherwise the path has to
   * choose one twice.
   */
  boolean isNamed(Occurrence relock) {
    return known.computeIfAbsent(relock, this::compare) == Sameness.BY_NAME || isTraced(relock);
  }

  boolean isTraced(Occurrence relock) {
    return known.computeIfAbsent(relock, this::compare) == Sameness.BY_TRACE;
  }

  private boolean comesBack(Occurrence relock, Trace.Hold hold) {
    if (relock.trace().frame(hold.depth()).calls().stream()
        .allMatch(call -> call.resolution() == Call.Resolution.DIRECT)) {
      return false;
    }
    List<Address> both = new ArrayList<>();
    for (Occurrence.Lock lock : List.of(relock.holding(), relock.subject())) {
      List<Address> possible = traces.of(relock, lock, Traces.Effort.GLANCE).possible();
      if (possible == null) {
        return false;
      }
      both.addAll(possible);
    }
    return both.stream()
        .allMatch(
            one ->
                traces.isSingle(one, relock.wholeChain())
                    && traces.types().overlap(one, both.get(0)));
  }

  /**
   * What the holder computes and then chooses its locks among are different objects, unless they
   * are one value.
   */
  List<Relation> distinctions(Occurrence relock) {
    Trace.Hold hold = requireNonNull(relock.holding().hold());
    Trace holder = relock.trace().frame(hold.depth());
    Global function = holder.function();
    int level = relock.wholeChain().size() - 1 - hold.depth();
    List<Relation.Operand> choices =
        Stream.of(
                hold.held().address(),
                holder.calls().callers().liftValue(relock.trace().frame(0).address(), terms))
            .flatMap(lock -> aliases.choices(lock).stream())
            .map(Term::root)
            .filter(object -> !object.is(Term.Kind.PARAMETER))
            .distinct()
            .flatMap(
                object ->
                    IntStream.range(function.body().start(0), function.body().size())
                        .filter(
                            value ->
                                function.body().isPointer(value)
                                    && terms.of(function, value).equals(object))
                        .limit(1)
                        .mapToObj(value -> Relation.Operand.value(0, level, value)))
            .toList();
    return IntStream.range(0, choices.size())
        .boxed()
        .flatMap(
            i ->
                choices.subList(0, i).stream()
                    .map(other -> new Relation(choices.get(i), Relation.Kind.DIFFERENT, other)))
        .toList();
  }

  private Sameness compare(Occurrence occurrence) {
    Trace.Hold hold = requireNonNull(occurrence.holding().hold());
    Term held = occurrence.holding().path();
    Term wanted = occurrence.subject().path();
    MustAlias sameness = new MustAlias(terms);
    Place place = sameness.onlyPlace(occurrence.holding());
    if (aliases.mustAlias(held, wanted)
        || (place != null && place.equals(sameness.onlyPlace(occurrence.subject())))
        || occurrence.trace().frames().stream()
            .anyMatch(
                frame ->
                    frame.depth() >= hold.depth()
                        && frame.subject().isDefinite()
                        && frame.subject().equals(frame.pathOf(hold)))) {
      return Sameness.BY_NAME;
    }
    CallingContext callers = occurrence.wholeChain().callers();
    Set<Term> one =
        aliases.choices(
            callers.above(callers.size() - hold.depth()).liftValue(hold.held().address(), terms));
    Set<Term> other =
        aliases.choices(callers.liftValue(occurrence.trace().frame(0).address(), terms));
    if (one.stream()
        .anyMatch(
            path ->
                other.stream().anyMatch(second -> mayCollide(path.erased(), second.erased())))) {
      return Sameness.BY_NAME;
    }
    return one.stream()
            .anyMatch(
                path ->
                    other.contains(path)
                        && path.isDefinite()
                        && !path.root().is(Term.Kind.CONSTANT))
        ? Sameness.BY_CHOICE
        : comesBack(occurrence, hold) ? Sameness.BY_TRACE : Sameness.NONE;
  }

  /** Whether two elements of an array are picked by reducing unrelated values, as hashing does. */
  private boolean mayCollide(Term first, Term second) {
    Term one = first.base();
    Term other = second.base();
    if (mayHit(first, second) || mayHit(second, first)) {
      return true;
    }
    if (!one.is(Term.Kind.INDEX)
        || !other.is(Term.Kind.INDEX)
        || first.offset() != second.offset()
        || !aliases.mustAlias(one.part(0), other.part(0))) {
      return false;
    }
    Term left = reduced(one.part(1));
    Term right = reduced(other.part(1));
    Predicate<Term> input =
        part ->
            (part.size() == 1 && !part.is(Term.Kind.CONSTANT) && !part.is(Term.Kind.GLOBAL))
                || part.is(Term.Kind.INNER)
                || part.is(Term.Kind.LOAD);
    return left != null
        && right != null
        && !left.mentions(part -> input.test(part) && right.mentions(part::equals));
  }

  /** Whether a hashed element can be a given one of its array. */
  private boolean mayHit(Term hashed, Term fixed) {
    Term element = hashed.base();
    return element.is(Term.Kind.INDEX)
        && element.number() > 0
        && element.part(0).equals(fixed.base())
        && (fixed.offset() - hashed.offset()) % element.number() == 0
        && reduced(element.part(1)) != null;
  }

  /** The value that an index is the remainder of, or null if it is not one. */
  private @Nullable Term reduced(Term index) {
    if (index.is(Term.Kind.OPERATION)) {
      return index.op().isCast()
          ? reduced(index.part(0))
          : index.is(Op.UREM) || index.is(Op.SREM) || index.is(Op.AND) ? index.part(0) : null;
    }
    Term inside =
        index.is(Term.Kind.INNER)
            ? index.part(0)
            : index.is(Term.Kind.VALUE) ? terms.returnedBy(index.site()) : null;
    return inside != null && reduced(inside) != null ? index : null;
  }
}
