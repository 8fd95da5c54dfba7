package dev.unknot.evidence;

import dev.unknot.budget.Budget;
import java.util.List;
import java.util.stream.Stream;

/** What a refinement, or several together, make of a candidate. */
public sealed interface Verdict {
  /** It cannot happen, for a reason that a user can read. */
  record Refuted(String reason) implements Verdict {}

  /** Nothing speaks against it, and nothing is taken for granted. */
  record Holds() implements Verdict {}

  /** It can happen if the premises are true. */
  record Assumed(List<Premise> premises) implements Verdict {}

  /** A budget ran out before the answer was known. Whatever spent it has counted that. */
  record Undecided(Budget budget, List<Premise> premises) implements Verdict {}

  static Verdict holds() {
    return new Holds();
  }

  static Verdict assuming(Assumption assumption) {
    return assuming(assumption, assumption.sentence());
  }

  static Verdict assuming(Assumption assumption, String sentence) {
    return new Assumed(List.of(new Premise(assumption, sentence)));
  }

  static Verdict assumingIf(boolean needed, Assumption assumption) {
    return needed ? assuming(assumption) : holds();
  }

  static Verdict undecided(Budget budget, Assumption assumption) {
    return new Undecided(
        budget,
        List.of(
            new Premise(assumption, assumption.sentence() + " (budget `" + budget.id() + "`)")));
  }

  default List<Premise> premises() {
    return List.of();
  }

  default boolean isRefuted() {
    return this instanceof Refuted;
  }

  default boolean assumes(Assumption assumption) {
    return premises().stream().anyMatch(premise -> premise.assumption() == assumption);
  }

  /** The lowest confidence among the assumptions, and high without any. */
  default Confidence confidence() {
    Confidence lowest = Confidence.HIGH;
    for (Premise premise : premises()) {
      lowest = lowest.atMost(premise.assumption().confidence());
    }
    return lowest;
  }

  default boolean isLow() {
    return confidence() == Confidence.LOW;
  }

  /** The same, once something that it took for granted has been shown. */
  default Verdict without(Assumption shown) {
    List<Premise> rest =
        premises().stream().filter(premise -> premise.assumption() != shown).toList();
    return !assumes(shown)
        ? this
        : this instanceof Undecided open
            ? new Undecided(open.budget, rest)
            : rest.isEmpty() ? holds() : new Assumed(rest);
  }

  /** The first refutation of the two, or else all that both take for granted. */
  default Verdict and(Verdict other) {
    if (isRefuted() || other.isRefuted()) {
      return isRefuted() ? this : other;
    } else if (premises().containsAll(other.premises())) {
      return this;
    }
    List<Premise> both =
        Stream.concat(premises().stream(), other.premises().stream()).distinct().toList();
    return (this instanceof Undecided ? this : other) instanceof Undecided open
        ? new Undecided(open.budget, both)
        : new Assumed(both);
  }
}
