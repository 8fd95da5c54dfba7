package dev.unknot.bounds;

import dev.unknot.path.Term;
import java.util.List;
import java.util.Set;

/**
 * Bounds the rounds of a loop whose norm shrinks, or whose counter grows, by a factor each time.
 */
record Logarithms(TransitionSystem system, Counts counts) {
  /**
   * A quantity changes by at least {@code more / less} a round, and so by 2 within so many rounds.
   */
  private record Rate(long more, long less, long rounds) {}

  private static final List<Rate> RATES = List.of(new Rate(2, 1, 1), new Rate(8, 7, 6));

  /** For transitions from one header, all of which find the norm positive. */
  Bound of(List<Transition> transitions, Linear norm) {
    int header = transitions.get(0).source;
    List<Transition> entries = system.entering(header);
    List<Transition> back =
        system.into(header).stream().filter(one -> !entries.contains(one)).toList();
    if (system.into(header).stream().anyMatch(one -> !one.defines(norm, system.scope))) {
      return Bound.UNKNOWN;
    }
    for (Rate rate : RATES) {
      Bound range = Bound.UNKNOWN;
      if (back.stream()
          .allMatch(
              one -> shrinks(one, norm, isAmong(one, transitions) ? rate : new Rate(1, 1, 0)))) {
        range =
            entries.stream()
                .map(entry -> counts.magnitudes.of(entry.after(norm), entry))
                .reduce(Bound.ZERO, Bounds::max);
      }
      for (Term atom : range.isKnown() ? Set.<Term>of() : norm.atoms().keySet()) {
        Linear counter = Linear.atom(atom);
        if (norm.coefficient(atom) < 0
            && system.scope.isPhiOf(atom, header)
            && transitions.stream().allMatch(one -> system.on(one).holds(counter.plus(-1)))
            && back.stream()
                .allMatch(
                    one ->
                        grows(
                            one, counter, isAmong(one, transitions) ? rate : new Rate(1, 1, 0)))) {
          range =
              transitions.stream()
                  .map(one -> counts.magnitudes.of(counter, one))
                  .reduce(Bound.ZERO, Bounds::max);
        }
      }
      if (range.isKnown()) {
        return Bounds.product(
            counts.of(entries),
            Bounds.product(new Bound.Constant(rate.rounds), Bounds.logarithm(range)));
      }
    }
    return Bound.UNKNOWN;
  }

  /**
   * Whether a way back to the header may be the end of a round that began with one of the
   * transitions.
   */
  private static boolean isAmong(Transition back, List<Transition> transitions) {
    return transitions.contains(back)
        || (back.source != back.target
            && transitions.stream()
                .anyMatch(one -> one.target != one.source && one.target != Scope.END));
  }

  private boolean shrinks(Transition back, Linear norm, Rate rate) {
    Linear next = back.after(norm);
    return system.on(back).holds(norm.times(rate.less).minus(next.times(rate.more)))
        || system.on(back).holds(next.times(-1));
  }

  private boolean grows(Transition back, Linear counter, Rate rate) {
    return system
        .on(back)
        .holds(back.after(counter).times(rate.less).minus(counter.times(rate.more)));
  }
}
