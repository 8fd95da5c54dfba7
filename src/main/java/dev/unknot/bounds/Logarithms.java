package dev.unknot.bounds;

import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.bounds.transition.Transition;
import dev.unknot.bounds.transition.TransitionSystem;
import dev.unknot.symbolic.term.Term;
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

  private static final Rate STEADY = new Rate(1, 1, 0);
  private static final List<Rate> RATES = List.of(new Rate(2, 1, 1), new Rate(8, 7, 6));

  /** For transitions from one header, all of which find the norm positive. */
  Bound of(List<Transition> transitions, Linear norm) {
    int header = transitions.get(0).source;
    List<Transition> entries = system.entering(header);
    List<Transition> back = system.returning(header);
    if (system.into(header).stream().anyMatch(one -> !one.defines(norm, system.scope))) {
      return Bounds.UNKNOWN;
    }
    for (Rate rate : RATES) {
      Bound range = Bounds.UNKNOWN;
      if (back.stream()
          .allMatch(one -> shrinks(one, norm, isAmong(one, transitions) ? rate : STEADY))) {
        range =
            entries.stream()
                .map(entry -> counts.magnitudes.of(entry.after(norm), entry))
                .reduce(Bounds.ZERO, Bounds::max);
      }
      for (Term atom : range.isKnown() ? Set.<Term>of() : norm.atoms().keySet()) {
        range =
            norm.coefficient(atom) < 0
                ? Bounds.better(range, grownTo(atom, transitions, rate))
                : range;
      }
      if (range.isKnown()) {
        return Bounds.product(
            counts.of(entries),
            Bounds.product(new Bound.Constant(rate.rounds), Bounds.logarithm(range)));
      }
    }
    return Bounds.UNKNOWN;
  }

  /**
   * The largest value of a counter that grows at a rate. An index into a heap starts at 0, so it
   * counts from 1.
   */
  private Bound grownTo(Term phi, List<Transition> transitions, Rate rate) {
    int header = transitions.get(0).source;
    for (Linear counter :
        system.scope.isPhiOf(phi, header)
            ? List.of(Linear.atom(phi), Linear.atom(phi).plus(1))
            : List.<Linear>of()) {
      if (transitions.stream().allMatch(one -> system.on(one).holds(counter.plus(-1)))
          && system.returning(header).stream()
              .allMatch(one -> grows(one, counter, isAmong(one, transitions) ? rate : STEADY))) {
        return transitions.stream()
            .map(one -> counts.magnitudes.of(counter, one))
            .reduce(Bounds.ZERO, Bounds::max);
      }
    }
    return Bounds.UNKNOWN;
  }

  /**
   * The sum of a value over all runs of transitions from one header, if it is at most a counter
   * that halves or doubles with each round. Such a series is below twice its largest term.
   */
  Bound series(List<Transition> transitions, Linear value) {
    int header = transitions.get(0).source;
    if (header == Scope.START || transitions.stream().anyMatch(one -> one.source != header)) {
      return Bounds.UNKNOWN;
    }
    for (Term phi : value.atoms().keySet()) {
      Linear counter = Linear.atom(phi);
      Linear term = counter.times(value.coefficient(phi));
      List<Transition> back = system.returning(header);
      if (system.scope.isPhiOf(phi, header)
          && value.coefficient(phi) > 0
          && back.stream()
              .allMatch(one -> one.defines(counter, system.scope) && system.on(one).holds(counter))
          && (back.stream().allMatch(one -> shrinks(one, counter, RATES.get(0)))
              || back.stream().allMatch(one -> grows(one, counter, RATES.get(0))))) {
        Bound largest =
            transitions.stream()
                .map(one -> counts.magnitudes.of(term, one))
                .reduce(Bounds.ZERO, Bounds::max);
        Bound rest =
            transitions.stream()
                .map(one -> counts.magnitudes.of(value.minus(term), one))
                .reduce(Bounds.ZERO, Bounds::max);
        return Bounds.sum(
            Bounds.product(
                counts.of(system.entering(header)), Bounds.product(new Bound.Constant(2), largest)),
            Bounds.product(counts.of(transitions), rest));
      }
    }
    return Bounds.UNKNOWN;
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
