package dev.unknot.rules.race;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.access.Use;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.type.Field;
import dev.unknot.model.Mode;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.Writes;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether two uses are known to be of one object, and not merely of one kind. */
final class Identity {

  private final Terms terms;
  private final MustAlias sameness;
  private final Map<Use, Boolean> spelledOut = new HashMap<>();
  private final Map<Use, Optional<Global>> anchors = new HashMap<>();

  Identity(Terms terms) {
    this.terms = terms;
    sameness = new MustAlias(terms);
  }

  /**
   * Whether the two are known to be in one object, and at elements of it that the code spells out.
   */
  boolean isCertain(Use first, Use second, @Nullable MemoryObject object) {
    if (object != null
        && spelledOut.computeIfAbsent(first, this::isSpelledOut)
        && spelledOut.computeIfAbsent(second, this::isSpelledOut)) {
      return true;
    }
    if (anchor(first).isPresent() && anchor(first).equals(anchor(second))) {
      return true;
    }
    // Threads that split an array between them need no lock for it.
    if (!(first.guards().isEmpty() && second.guards().isEmpty())
        && (sweepsOver(first, second) || sweepsOver(second, first))) {
      return true;
    }
    Term root = first.path().root();
    if (!root.equals(second.path().root()) || !root.isDefinite()) {
      return false;
    }
    boolean handedOn =
        !first.thread().equals(second.thread())
            && first.thread().top().equals(second.thread().top())
            && !root.is(Term.Kind.LOAD)
            && !root.is(Term.Kind.PARAMETER);
    Occurrence.Lock whole = new Occurrence.Lock(root, List.of(), Mode.EXCLUSIVE, null);
    return handedOn
        || (isSettled(root) && sameness.same(first.thread(), whole, second.thread(), whole));
  }

  /**
   * Whether one use's cursor goes over the array that the other's element is in, from its start.
   */
  private boolean sweepsOver(Use sweep, Use other) {
    Term array = sweptArray(sweep);
    Term root = Objects.requireNonNullElse(sweptArray(other), other.path().root());
    return array != null
        && (isOneAddress(array, root)
            || (array.is(Term.Kind.LOAD)
                && root.is(Term.Kind.LOAD)
                && isOneAddress(array.part(0), root.part(0))));
  }

  private boolean isOneAddress(Term first, Term second) {
    Place place = terms.aliases().onlyAddress(first);
    return place != null && place.equals(terms.aliases().onlyAddress(second));
  }

  private @Nullable Term sweptArray(Use use) {
    Term cursor = use.address().base();
    return cursor.is(Term.Kind.VALUE) && Terms.step(cursor.site()) != 0
        ? use.context()
            .lift(
                terms
                    .of(cursor.owner(), cursor.owner().body().operand((int) cursor.number(), 0))
                    .erased())
        : null;
  }

  /**
   * Whether no pointer on the way to an object changes while threads run, as the head of a queue
   * does.
   */
  private boolean isSettled(Term root) {
    Writes writes = terms.memory().writes();
    return !root.mentions(
        part -> {
          Field field =
              part.is(Term.Kind.LOAD) ? terms.memory().layouts().field(part.part(0).view()) : null;
          return field != null
              ? writes.isLate(writes.region(field))
              : part.is(Term.Kind.LOAD)
                  && terms.aliases().targets(part.part(0)).places().stream()
                      .anyMatch(place -> writes.isLate(writes.region(place)));
        });
  }

  private boolean isSpelledOut(Use use) {
    Term root = use.path().root();
    Targets roots = terms.aliases().targets(root);
    if (!use.targets().isClosed()) {
      return false;
    }
    boolean one = use.targets().places().size() == 1;
    return use.strided()
        ? one && roots.places().stream().allMatch(place -> place.stride() == 0)
        : one || !root.is(Term.Kind.LOAD);
  }

  private Optional<Global> anchor(Use use) {
    return anchors.computeIfAbsent(
        use,
        unused ->
            use.path().root().is(Term.Kind.GLOBAL)
                ? Optional.empty()
                : anchor(use.path(), Budget.ANCHOR_LINKS.size()));
  }

  /** The global from which a walk over links that never change has led to an object. */
  private Optional<Global> anchor(Term path, int links) {
    Term base = path.base();
    while (base.is(Term.Kind.INNER)) {
      base = base.part(0).base();
    }
    if (base.is(Term.Kind.GLOBAL)) {
      return Optional.of(base.owner());
    } else if (!terms.budgets().permits(Budget.ANCHOR_LINKS, links > 0)) {
      return Optional.empty();
    } else if (base.is(Term.Kind.LOAD) && isSettled(base)) {
      return anchor(base.part(0), links - 1);
    } else if (base.is(Term.Kind.VALUE)
        && base.owner().body().op((int) base.number()) == Op.PHI
        && Terms.step(base.site()) == 0) {
      return anchor(
          terms.of(base.owner(), base.owner().body().operand((int) base.number(), 0)), links - 1);
    }
    return Optional.empty();
  }
}
