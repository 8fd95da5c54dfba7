package dev.unknot.evidence.witness;

import java.util.List;

/**
 * One thing that a thread does in a witness.
 *
 * @param subject the lock, condition or thread, in the source's words
 * @param shared whether a read-write lock is taken for reading
 * @param stack the calls that lead here, innermost first and the thread's entry last
 * @param shown the index in {@code stack} of the frame to show: frames before it are in wrappers
 * @param conditions source expressions that are true on the way here
 */
public record Step(
    Action action,
    String subject,
    boolean shared,
    List<Frame> stack,
    int shown,
    List<String> conditions) {

  /** Follows a function's name in the condition that a call of it fails. */
  public static final String FAILS = "() fails";

  /** What the thread does with the subject. */
  public enum Action {
    /** Acquires a lock and keeps it. */
    HOLDS,
    /** Blocks on a lock. */
    WAITS,
    /** Blocks until a thread ends. */
    JOINS,
    /** Blocks on a condition, semaphore or barrier. */
    SLEEPS,
    /** Would wake the sleeper, but never gets here. */
    WAKES,
    /** Releases a lock. */
    UNLOCKS,
    /** Fails to get a lock that it tried. */
    MISSES,
    /** Passes by the release of a lock, in a callee. */
    KEEPS,
    /** Passes by the acquisition of a lock, in a callee. */
    SKIPS,
    /** Leaves the function, or ends, with the lock still held. */
    LEAVES,
    READS,
    WRITES,
    /** Makes one of two calls that belong together. */
    CALLS
  }

  public Frame frame() {
    return stack.get(shown);
  }
}
