package dev.unknot.property;

import java.util.List;

/**
 * One step of one thread, with everything but the schedule decided.
 *
 * @param subject the lock, signal or thread handle that it acts on, such as {@code n1.a}, if any
 * @param operand the thread to start or join, or where a jump, a failed trylock or a test goes
 * @param stack the source lines that lead here, innermost first
 * @param held the locks that the thread holds just before this step
 */
record Instruction(
    Kind kind, String subject, Access access, int operand, List<Integer> stack, List<Hold> held) {
  enum Kind {
    /** Where a thread stays until it is spawned. */
    UNBORN,
    LOCK,
    TRYLOCK,
    UNLOCK,
    JUMP,
    SPAWN,
    JOIN,
    POST,
    /** Takes a permit of a semaphore, once there is one. */
    TAKE,
    /** Sets a condition's flag and wakes its sleepers. */
    SET,
    /** Goes on if a condition's flag is set, and to the operand if not. */
    TEST,
    /** Inside a condition wait, with the mutex released. */
    SLEEP,
    END
  }

  record Hold(String lock, Access access) {}

  /** Whether a thread at this step keeps the other step from getting its lock. */
  boolean excludes(Instruction other) {
    for (Hold hold : held) {
      if (hold.lock.equals(other.subject) && hold.access.excludes(other.access)) {
        return true;
      }
    }
    return false;
  }

  boolean mayBlock() {
    return kind == Kind.LOCK || kind == Kind.JOIN || kind == Kind.TAKE || kind == Kind.SLEEP;
  }

  boolean gives(String signal) {
    return (kind == Kind.POST || kind == Kind.SET) && subject.equals(signal);
  }

  Instruction withOperand(int value) {
    return new Instruction(kind, subject, access, value, stack, held);
  }
}
