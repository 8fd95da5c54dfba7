package dev.unknot.rules.finding;

import dev.unknot.model.Spelling;
import java.util.EnumSet;
import java.util.Set;

/** A kind of fault. The id is part of the interface. */
public enum Rule {
  LOCK_ORDER_CYCLE,
  DOUBLE_LOCK,
  JOIN_DEADLOCK,
  WAIT_DEADLOCK,
  LOCK_LEAK,
  UNLOCK_UNHELD,
  DECLARED_ORDER,
  DATA_RACE,
  ATOMICITY_VIOLATION;

  /** The rules that are checked unless the user names others. */
  public static Set<Rule> defaults() {
    return EnumSet.range(LOCK_ORDER_CYCLE, DECLARED_ORDER);
  }

  public String id() {
    return Spelling.of(this);
  }
}
