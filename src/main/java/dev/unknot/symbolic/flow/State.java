package dev.unknot.symbolic.flow;

import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The paths to one point of a function on which a property has one value, and what they share.
 *
 * @param bindings the term that each phi took on these paths
 * @param speculative whether they all assume an exception that no code was seen to throw
 * @param via the last branch that one of them took
 */
public record State<P>(
    P property, Facts facts, Map<Term, Term> bindings, boolean speculative, int via) {
  public static <P> State<P> start(P property, Facts facts) {
    return new State<>(property, facts, Map.of(), false, -1);
  }

  /** The term with what is known of its phis filled in. */
  public Term resolve(Term term) {
    if (bindings.isEmpty() || term.isExportable()) {
      return term;
    }
    Term bound = bindings.get(term);
    if (bound == null) {
      return term.map(this::resolve);
    }
    return term.view() == null || bound.is(Term.Kind.CONSTANT) ? bound : bound.seenAs(term.view());
  }

  public Range range(Term term) {
    return facts.range(resolve(term));
  }

  public @Nullable State<P> assume(Term term, Range range) {
    return with(facts.assume(resolve(term), range));
  }

  /** This state with other facts, or null if there are none because they contradict each other. */
  public @Nullable State<P> with(@Nullable Facts other) {
    return other == null ? null : new State<>(property, other, bindings, speculative, via);
  }

  public State<P> become(P other) {
    return new State<>(other, facts, bindings, speculative, via);
  }

  State<P> bind(Term phi, Term value) {
    Map<Term, Term> changed = new LinkedHashMap<>(bindings);
    changed.put(phi, value);
    return new State<>(property, facts, changed, speculative, via);
  }

  State<P> speculate() {
    return new State<>(property, facts, bindings, true, via);
  }

  /** What this state and another with the same property share. */
  State<P> join(State<P> other) {
    Facts shared = facts.list().isEmpty() ? facts : facts.join(other::range);
    Map<Term, Term> kept = new LinkedHashMap<>();
    for (Map.Entry<Term, Term> binding : bindings.entrySet()) {
      if (binding.getValue().equals(other.bindings.get(binding.getKey()))) {
        kept.put(binding.getKey(), binding.getValue());
      } else {
        Range either = facts.range(binding.getValue()).union(other.range(binding.getKey()));
        shared = either.equals(Range.ALL) ? shared : shared.with(binding.getKey(), either);
      }
    }
    return new State<>(property, shared, kept, speculative && other.speculative, via);
  }
}
