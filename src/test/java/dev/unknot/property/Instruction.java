package dev.unknot.property;

import java.util.List;

/**
 * One step of one thread, with everything but the schedule decided.
 *
 * @param lock the lock that it acts on, such as {@code m0} or {@code n1.a}; otherwise empty
 * @param operand the thread to start or join, or where a jump or a failed trylock goes
 * @param stack the source lines that lead here, innermost first
 * @param held the locks that the thread holds just before this step
 */
record Instruction(
    Kind kind, String lock, Access access, int operand, List<Integer> stack, List<Hold> held) {
  enum Kind {
    /** Where a thread stays until it is spawned. */
    UNBORN,
    LOCK,
    TRYLOCK,
    UNLOCK,
    JUMP,
    SPAWN,
    JOIN,
    END
  }

  record Hold(String lock, Access access) {}

  /** Whether a thread at this step keeps the other step from getting its lock. */
  boolean excludes(Instruction other) {
    for (Hold hold : held) {
      if (hold.lock.equals(other.lock) && hold.access.excludes(other.access)) {
        return true;
      }
    }
    return false;
  }

  Instruction withOperand(int value) {
    return new Instruction(kind, lock, access, value, stack, held);
  }
}
