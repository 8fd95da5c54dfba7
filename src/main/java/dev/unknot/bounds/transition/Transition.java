package dev.unknot.bounds.transition;

import dev.unknot.bounds.linear.Linear;
import dev.unknot.symbolic.term.Term;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Paths from one loop header to the next that change the same values alike. Guards and values are
 * in terms of what held at the source, and of what the paths compute or read on the way.
 */
public final class Transition {
  public final int source;
  public final int target;
  public final List<Linear> guards;

  /** The blocks that it may pass. */
  public final BitSet blocks;

  /** Whether it is the source loop's own test failing, so that no round begins. */
  public final boolean failsTest;

  private final Map<Term, Term> chosen;
  private final Map<Term, Term> next;

  /** {@code chosen} has the phis on the way, and {@code handed} those of the target. */
  Transition(
      int source,
      int target,
      List<Linear> guards,
      BitSet blocks,
      boolean failsTest,
      Map<Term, Term> chosen,
      Map<Term, Term> handed) {
    this.source = source;
    this.target = target;
    this.guards = guards;
    this.blocks = blocks;
    this.failsTest = failsTest;
    this.chosen = chosen;
    next = new HashMap<>(chosen);
    next.putAll(handed);
  }

  static Term resolve(Term term, Map<Term, Term> phis) {
    Term value = phis.get(term);
    return value != null
        ? value
        : phis.isEmpty() || term.isExportable() ? term : term.map(part -> resolve(part, phis));
  }

  /** A value on the way. */
  public Linear during(Linear value) {
    return value.substitute(atom -> resolve(atom, chosen));
  }

  /** A value at the target. */
  public Linear after(Linear value) {
    return value.substitute(atom -> resolve(atom, next));
  }

  /** Whether it hands the target a value for each of the target's phis that a norm has. */
  public boolean defines(Linear norm, Scope scope) {
    return !norm.mentions(leaf -> scope.isPhiOf(leaf, target) && !next.containsKey(leaf));
  }
}
