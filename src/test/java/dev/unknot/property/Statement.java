package dev.unknot.property;

import java.util.List;

/** A statement of a generated program. Its identity decides its line, so none is used twice. */
sealed interface Statement {
  record Lock(Value lock, Access access) implements Statement {}

  record Unlock(Value lock, Access access) implements Statement {}

  /** Runs the body, which must release the lock, if a trylock succeeds. */
  record IfFree(Value lock, Access access, List<Statement> body) implements Statement {}

  /** Runs the back-off until a trylock succeeds. */
  record Retry(Value lock, Access access, List<Statement> backOff) implements Statement {}

  record If(Value flag, List<Statement> then, List<Statement> otherwise) implements Statement {}

  record Repeat(int times, List<Statement> body) implements Statement {}

  record Call(Routine callee, List<Value> arguments) implements Statement {}

  /** Starts threads, several in a loop. The entry's only parameter receives the node. */
  record Spawn(String handle, int count, Routine entry, Value node) implements Statement {}

  /** Joins the first {@code count} of the threads that the spawn started. */
  record Join(Spawn spawn, int count) implements Statement {}

  /**
   * Puts two nodes on the heap, each the other's peer, and names them in the function.
   *
   * @param oneSite whether a constructor makes both, so that they come from one call of malloc
   */
  record Allocate(Value.Parameter first, Value.Parameter second, boolean oneSite)
      implements Statement {}

  /** Takes a permit of a semaphore, or sleeps in a loop until a condition's flag is set. */
  record Await(Signal signal) implements Statement {}

  /** Posts a semaphore, or sets a condition's flag and wakes all its sleepers. */
  record Give(Signal signal) implements Statement {}

  /** Branches on a condition's flag, which another thread may set at any time. */
  record IfSet(Signal.Condition condition, List<Statement> then, List<Statement> otherwise)
      implements Statement {}
}
