package dev.unknot.property;

import dev.unknot.rules.finding.Rule;

/** A way to hang, and the rule that describes it. */
enum Shape {
  /** A thread waits for a lock that it holds. */
  DOUBLE_LOCK(Rule.DOUBLE_LOCK),
  /** Each thread of a ring waits for a lock. */
  LOCK_CYCLE(Rule.LOCK_ORDER_CYCLE),
  /** One thread of a ring waits for a lock, and the others join. */
  JOIN_ONE_LOCK(Rule.JOIN_DEADLOCK),
  /** Several threads of a ring wait for locks, and the others join. */
  JOIN_LOCKS(Rule.JOIN_DEADLOCK),
  /** A thread waits for a signal, holding a lock that each thread that owes it waits for. */
  WAIT_ONE_LOCK(Rule.WAIT_DEADLOCK),
  /** Any other ring of signals and locks. */
  WAIT_LOCKS(Rule.WAIT_DEADLOCK),
  /** Each thread of a ring waits for a signal. */
  WAITS_ALONE(Rule.WAIT_DEADLOCK),
  /** A ring of signals and joins, with no lock. */
  WAIT_JOIN(Rule.WAIT_DEADLOCK),
  /** A ring with a signal, a join and a lock. */
  WAIT_JOIN_LOCK(Rule.WAIT_DEADLOCK),
  /** A thread waits for a signal that no other owes. That is no ring, so a finding is optional. */
  STRANDED(Rule.WAIT_DEADLOCK);

  final Rule rule;

  Shape(Rule rule) {
    this.rule = rule;
  }
}
