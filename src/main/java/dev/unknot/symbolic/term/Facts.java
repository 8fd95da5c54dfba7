package dev.unknot.symbolic.term;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What is known on a path: a range for each of a few terms. */
public final class Facts {
  public static final Facts NONE = new Facts(List.of());

  /** That a term lies in a range. */
  public record Fact(Term term, Range range) {}

  private final List<Fact> facts;
  private @Nullable Facts exportable;
  private @Nullable Facts ofParameters;

  private Facts(List<Fact> facts) {
    this.facts = facts;
  }

  /** The facts, oldest first. */
  public List<Fact> list() {
    return facts;
  }

  private int find(Term term) {
    for (int i = facts.size() - 1; i >= 0; i--) {
      if (facts.get(i).term.equals(term)) {
        return i;
      }
    }
    return -1;
  }

  /** The values that a term can have here. */
  public Range range(Term term) {
    if (term.is(Term.Kind.CONSTANT)) {
      return Range.of(term.number());
    }
    int found = find(term);
    Range implied = implied(term);
    return found < 0 ? implied : implied.intersect(facts.get(found).range);
  }

  private Range implied(Term term) {
    return switch (term.kind()) {
      case GLOBAL -> term.owner().isFunction() ? Range.of(term.owner()) : Range.NONZERO;
      case INDEX -> Range.NONZERO;
      case OFFSET -> term.offset() > 0 ? Range.NONZERO : Range.ALL;
      case VALUE ->
          term.owner().body().op((int) term.number()) == Op.ALLOCA ? Range.NONZERO : whole(term);
      case OPERATION -> impliedByOperands(term);
      default -> whole(term);
    };
  }

  private static Range whole(Term term) {
    return term.bits() == 1 ? Range.TRUTH : Range.ALL;
  }

  private Range impliedByOperands(Term term) {
    Op op = term.op();
    Range left = range(term.part(0));
    if (left.isEmpty()) {
      return left;
    }
    if (op.isCast()) {
      int width = Math.min(term.bits(), term.part(0).bits());
      if (left.min() >= 0
          && left.max() <= Math.max(1, (1L << (width - 1)) - 1)
          && (width > 1 || op != Op.SEXT)) {
        return left;
      }
      return op == Op.SEXT && width > 1
          ? left
          : op == Op.TRUNC || left.contains(0) ? whole(term) : Range.NONZERO;
    }
    Range right = range(term.part(1));
    if (op == Op.SELECT) {
      return left.equals(Range.ONE)
          ? right
          : left.equals(Range.ZERO) ? range(term.part(2)) : right.union(range(term.part(2)));
    }
    if (left.isSingle() && right.isSingle()) {
      OptionalLong folded = Arithmetic.fold(op, left.min(), right.min(), term.part(0).bits());
      return folded.isPresent() ? Range.of(folded.getAsLong()) : whole(term);
    }
    if (op == Op.SUB && left.equals(Range.ZERO)) {
      return right.negate();
    }
    if (op.isComparison() && (left.isSingle() || right.isSingle())) {
      Range free = right.isSingle() ? left : right;
      Range satisfying = satisfying(op, left, right);
      return satisfying.includes(free)
          ? Range.ONE
          : satisfying.intersect(free).isEmpty() ? Range.ZERO : Range.TRUTH;
    }
    if (op == Op.AND && (left.equals(Range.ZERO) || right.equals(Range.ZERO))) {
      return Range.ZERO;
    }
    return op == Op.OR && term.bits() == 1 && (left.equals(Range.ONE) || right.equals(Range.ONE))
        ? Range.ONE
        : whole(term);
  }

  /** The values of the side that is not fixed for which a comparison holds. */
  private static Range satisfying(Op op, Range left, Range right) {
    if (op == Op.EQ) {
      return right.isSingle() ? right : left;
    }
    return right.isSingle() ? Range.below(op, right.min()) : Range.above(op, left.min());
  }

  /** These facts and that {@code term} lies in {@code range}, or null if that cannot be. */
  public @Nullable Facts assume(Term term, Range range) {
    Range known = range(term);
    Range narrowed = known.intersect(range);
    if (narrowed.isEmpty() || narrowed.equals(known) || !term.isDefinite()) {
      return narrowed.isEmpty() ? null : this;
    }
    if (!term.is(Term.Kind.OPERATION)) {
      return with(term, narrowed);
    }
    Term left = term.part(0);
    boolean holds = narrowed.equals(Range.ONE);
    if (term.is(Op.SEXT) && left.bits() > 1) {
      return assume(left, range);
    } else if (term.is(Op.ZEXT)) {
      long half = Math.max(2, 1L << (left.bits() - 1));
      Range high =
          left.bits() == 1
              ? Range.between(1, 0)
              : range.intersect(Range.between(half, 2 * half - 1)).shift(-2 * half);
      Range low = range.intersect(Range.between(0, half - 1));
      Range outside = range.equals(Range.NONZERO) ? range : low.union(high);
      return assume(left, outside);
    } else if (term.is(Op.XOR) && term.bits() == 1 && term.part(1).is(Term.Kind.CONSTANT)) {
      return assume(left, holds ? Range.ZERO : Range.ONE);
    } else if (term.bits() == 1 && ((term.is(Op.AND) && holds) || (term.is(Op.OR) && !holds))) {
      Facts first = assume(left, narrowed);
      return first == null ? null : first.assume(term.part(1), narrowed);
    } else if (term.is(Op.SELECT)) {
      boolean then = !range(term.part(1)).intersect(range).isEmpty();
      if (then == range(term.part(2)).intersect(range).isEmpty()) {
        Facts chosen = assume(left, then ? Range.ONE : Range.ZERO);
        return chosen == null ? null : chosen.assume(term.part(then ? 1 : 2), range);
      }
    } else if (term.op().isComparison()) {
      return assumeComparison(term, holds);
    }
    return with(term, narrowed);
  }

  private @Nullable Facts assumeComparison(Term term, boolean holds) {
    Range left = range(term.part(0));
    Range right = range(term.part(1));
    Facts recorded = with(term, holds ? Range.ONE : Range.ZERO);
    if (!left.isSingle() && !right.isSingle()) {
      return recorded;
    }
    Range satisfying = satisfying(term.op(), left, right);
    Term fixed = term.part(right.isSingle() ? 1 : 0);
    // A side that is fixed only on this path may stop being so when paths meet.
    return (fixed.isExportable() && fixed.size() == 1 && !fixed.is(Term.Kind.PARAMETER)
            ? this
            : recorded)
        .assume(term.part(right.isSingle() ? 0 : 1), holds ? satisfying : satisfying.complement());
  }

  /** These facts with the range of one term replaced. */
  public Facts with(Term term, Range range) {
    List<Fact> changed = new ArrayList<>(facts);
    int found = find(term);
    if (found >= 0) {
      changed.remove(found);
    } else if (changed.size() >= Budget.FACTS.size()) {
      changed.remove(
          changed.stream()
              .filter(fact -> !fact.term.isExportable())
              .findFirst()
              .orElse(changed.get(0)));
    }
    if (!range.includes(whole(term))) {
      changed.add(new Fact(term, range));
    }
    return new Facts(changed);
  }

  /** The facts that callers can make sense of. */
  public Facts exportable() {
    if (exportable == null) {
      exportable = keep(Term::isExportable);
    }
    return exportable;
  }

  /** The facts about the parameters alone, which hold whatever happens to memory. */
  public Facts ofParameters() {
    if (ofParameters == null) {
      ofParameters = exportable().keep(term -> !term.mentions(part -> part.is(Term.Kind.LOAD)));
    }
    return ofParameters;
  }

  public Facts keep(Predicate<Term> wanted) {
    return keepFacts(fact -> wanted.test(fact.term));
  }

  public Facts keepFacts(Predicate<Fact> wanted) {
    if (facts.isEmpty()) {
      return this;
    }
    List<Fact> kept = new ArrayList<>(facts.size());
    for (Fact fact : facts) {
      if (wanted.test(fact)) {
        kept.add(fact);
      }
    }
    return kept.size() == facts.size() ? this : new Facts(kept);
  }

  /** What holds on this path or on one where terms have the given ranges. */
  public Facts join(java.util.function.Function<Term, Range> other) {
    List<Fact> kept = new ArrayList<>(facts.size());
    for (Fact fact : facts) {
      Range either = fact.range.union(other.apply(fact.term));
      if (either.equals(fact.range)) {
        kept.add(fact);
      } else if (!either.includes(whole(fact.term))) {
        kept.add(new Fact(fact.term, either));
      }
    }
    return new Facts(kept);
  }

  public Facts join(Facts other) {
    return facts.isEmpty() ? this : join(other::range);
  }

  /** Both sets of facts, or null if they contradict each other. */
  public @Nullable Facts and(Facts other) {
    Facts both = this;
    for (int i = 0; both != null && i < other.facts.size(); i++) {
      both = both.assume(other.facts.get(i).term, other.facts.get(i).range);
    }
    return both;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Facts that && facts.equals(that.facts);
  }

  @Override
  public int hashCode() {
    return facts.hashCode();
  }

  @Override
  public String toString() {
    return facts.stream()
        .map(fact -> fact.term + " in " + fact.range)
        .collect(Collectors.joining(", ", "{", "}"));
  }
}
