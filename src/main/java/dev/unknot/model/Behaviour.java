package dev.unknot.model;

import java.util.List;

/**
 * What a function without a body can give, and what it leaves alone.
 *
 * @param values all its results; empty if they are not listed
 * @param recovers the further results with which it takes a robust lock from an owner that died
 * @param least its smallest result
 * @param compares how its result orders its first two arguments, as that of strcmp does
 * @param zeroed whether the memory that it returns is filled with zeroes
 */
public record Behaviour(
    String function,
    List<Long> values,
    List<Long> recovers,
    long least,
    Effects effects,
    Comparison compares,
    boolean zeroed) {
  /** That of a function which no row describes. */
  public static final Behaviour UNKNOWN =
      new Behaviour(
          "", List.of(), List.of(), Long.MIN_VALUE, Effects.ARGUMENTS, Comparison.NOTHING, false);

  /** How a function compares texts. */
  public enum Comparison {
    NOTHING,
    EXACTLY,
    IN_ANY_CASE
  }

  /** What a call can change. */
  public enum Effects {
    /** Nothing, so that equal calls give equal results. */
    NONE,
    /** Nothing in the program's memory. */
    OUTSIDE,
    /** It frees its first argument, and changes nothing else. */
    FREES,
    /** It ends the life of the lock that is its first argument, and changes nothing else. */
    DESTROYS,
    /** What its arguments point at. */
    ARGUMENTS,
    /** It ends the program. */
    FATAL
  }
}
