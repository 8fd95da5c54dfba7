package dev.unknot.tools.mutation.fault;

import dev.unknot.model.Spelling;
import dev.unknot.rules.finding.Rule;
import java.util.Set;

/** A kind of planted fault. */
public enum Kind {
  DROP_UNLOCK(Rule.LOCK_LEAK, Rule.DOUBLE_LOCK),
  REPEAT_LOCK(Rule.DOUBLE_LOCK),
  INVERT_ORDER(Rule.LOCK_ORDER_CYCLE),
  REMOVE_SECTION(Rule.DATA_RACE);

  @SuppressWarnings("ImmutableEnumChecker") // Set.of makes it immutable.
  private final Set<Rule> rules;

  Kind(Rule... rules) {
    this.rules = Set.of(rules);
  }

  /** The rules that may report it. */
  public Set<Rule> rules() {
    return rules;
  }

  @Override
  public String toString() {
    return Spelling.of(this);
  }
}
