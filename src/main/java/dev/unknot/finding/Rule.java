package dev.unknot.finding;

import java.util.Locale;

/** A kind of fault. The id is part of the interface. */
public enum Rule {
  LOCK_ORDER_CYCLE,
  DOUBLE_LOCK,
  JOIN_DEADLOCK,
  WAIT_DEADLOCK,
  LOCK_LEAK,
  UNLOCK_UNHELD;

  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
