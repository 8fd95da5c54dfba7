package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.ir.Op;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.symbolic.term.Aliases;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells when the lock that a thread asks for can be the very one that it holds. */
final class Relocks {
  private final Terms terms;
  private final Aliases aliases;
  private final Map<Occurrence, Optional<List<Scenario.Operand>>> known = new HashMap<>();

  Relocks(Terms terms) {
    this.terms = terms;
    aliases = terms.aliases();
  }

  boolean mayBeOneLock(Occurrence relock) {
    // What a second turn of a recursion chooses is beyond the solver, and the first shows as much.
    List<Call> chain = relock.trace().calls();
    return choices(relock)
        .filter(choices -> choices.isEmpty() || Set.copyOf(chain).size() == chain.size())
        .isPresent();
  }

  /** Paths that differ are different locks, unless the code makes them the same. */
  List<Scenario.Relation> distinctions(Occurrence relock) {
    List<Scenario.Operand> choices = choices(relock).orElseThrow();
    List<Scenario.Relation> relations = new ArrayList<>();
    for (int i = 0; i < choices.size(); i++) {
      for (int j = 0; j < i; j++) {
        relations.add(
            new Scenario.Relation(choices.get(i), Scenario.Kind.DIFFERENT, choices.get(j)));
      }
    }
    return relations;
  }

  private Optional<List<Scenario.Operand>> choices(Occurrence relock) {
    return known.computeIfAbsent(relock, unused -> Optional.ofNullable(sharedChoices(relock)));
  }

  /** The paths that the two locks are chosen among, if the code can choose the same for both. */
  private @Nullable List<Scenario.Operand> sharedChoices(Occurrence occurrence) {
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
      return List.of();
    }
    Set<Term> one = aliases.choices(Routes.atStart(occurrence, Routes.held(occurrence, 0), terms));
    Set<Term> other =
        aliases.choices(Routes.atStart(occurrence, Routes.subject(occurrence, 0), terms));
    if (one.stream()
        .anyMatch(
            path ->
                other.stream().anyMatch(second -> mayCollide(path.erased(), second.erased())))) {
      return List.of();
    }
    // The solver relates the holder's own terms to its branches better than those of its callers.
    int holder = Routes.held(occurrence, 0).waypoint();
    List<Scenario.Operand> own =
        common(
            holder,
            aliases.choices(hold.held().address()),
            aliases.choices(Routes.at(holder, occurrence, Routes.subject(occurrence, 0), terms)));
    List<Scenario.Operand> lifted = common(0, one, other);
    return lifted != null && own != null && own.size() == lifted.size() ? own : lifted;
  }

  /** All that two locks are chosen among, or null if no choice is open to both. */
  private static @Nullable List<Scenario.Operand> common(
      int waypoint, Set<Term> one, Set<Term> other) {
    boolean meet =
        one.stream()
            .anyMatch(
                path ->
                    other.contains(path)
                        && path.isDefinite()
                        && !path.root().is(Term.Kind.CONSTANT));
    return meet
        ? Stream.concat(one.stream(), other.stream())
            .distinct()
            .map(path -> new Scenario.Operand(0, waypoint, path))
            .toList()
        : null;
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
