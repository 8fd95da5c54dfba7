package dev.unknot.symbolic.term;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.PointsTo;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.constraints.Instance;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a term may point at. A term names its calling context, so this is sharper than a value's
 * set.
 */
public final class Aliases {

  private record Load(Term address, @Nullable View view) {}

  private final Terms terms;
  private final Map<Load, Targets> loads = new HashMap<>();
  private final Memory memory;
  private final Map<Site, Targets> values = new HashMap<>();

  Aliases(Terms terms, Memory memory) {
    this.terms = terms;
    this.memory = memory;
  }

  public Targets targets(Term term) {
    return targets(term, null);
  }

  /** An inner term may have parts of other functions than the one whose copies are followed. */
  private static boolean areOf(List<Instance> copies, Global function) {
    return copies.isEmpty() || copies.get(0).function().equals(function);
  }

  private Targets loaded(Term load) {
    Load key = new Load(load.part(0), load.part(0).view());
    Targets known = loads.get(key);
    if (known == null) {
      known = memory.pointsTo().load(targets(key.address), key.view);
      loads.put(key, known);
    }
    return known;
  }

  private Targets targets(Term term, @Nullable List<Instance> copies) {
    PointsTo pointsTo = memory.pointsTo();
    return switch (term.kind()) {
      case CONSTANT -> new Targets(Set.of(), false);
      case GLOBAL -> pointsTo.of(term.owner());
      case PARAMETER, VALUE ->
          (copies == null || !areOf(copies, term.owner()))
              ? values.computeIfAbsent(term.site(), pointsTo::of)
              : pointsTo.of(copies, term.site());
      case LOAD ->
          copies == null
              ? loaded(term)
              : pointsTo.load(targets(term.part(0), copies), term.part(0).view());
      case OFFSET -> targets(term.base(), copies).map(place -> place.shift(term.offset()));
      case INDEX ->
          targets(term.part(0), copies)
              .map(place -> place.index(Math.max(1, term.number()), term.extent()));
      case OPERATION ->
          term.is(Op.SELECT)
              ? targets(term.part(1), copies).union(targets(term.part(2), copies))
              : Targets.UNKNOWN;
      case INNER -> {
        List<Instance> callers =
            (copies != null && areOf(copies, term.call().caller()))
                ? copies
                : pointsTo.instances(term.call().caller());
        yield targets(
            term.part(0),
            callers.stream()
                .map(caller -> caller.callee(term.call()))
                .filter(Objects::nonNull)
                .distinct()
                .toList());
      }
      case EARLIER -> targets(term.part(0), copies);
      case SOME -> term.targets();
      case RESULT -> Targets.UNKNOWN;
    };
  }

  /** Whether a pointer may be one of the functions in a range. */
  public boolean mayBeOneOf(Term pointer, Range functions) {
    Targets targets = targets(pointer);
    return !targets.isClosed()
        || targets.places().stream()
            .anyMatch(
                place ->
                    place.object().isFunction()
                        && functions.includes(Range.of(place.object().owner())));
  }

  /** Whether two access paths are certainly one address. */
  public boolean mustAlias(Term first, Term second) {
    if (first.equals(second) && first.isDefinite()) {
      return true;
    }
    Place place = onlyAddress(first);
    return place != null && place.equals(onlyAddress(second));
  }

  /** The one address of the whole run that a term can denote, if there is such an address. */
  public @Nullable Place onlyAddress(Term term) {
    Targets targets = memory.pointsTo().fitting(targets(term), term.view());
    Place place =
        targets.isClosed() && targets.places().size() == 1
            ? targets.places().iterator().next()
            : null;
    return place != null && place.stride() == 0 && memory.pointsTo().isSingle(place.object())
        ? place
        : null;
  }

  /** The terms that the program's branches choose between to make this one. */
  public Set<Term> choices(Term path) {
    Set<Term> found = new Alternatives(terms).of(path, Budget.CHOICE_DEPTH.size());
    return memory.budgets().allows(Budget.CHOICES, found.size()) ? found : Set.of(path);
  }
}
