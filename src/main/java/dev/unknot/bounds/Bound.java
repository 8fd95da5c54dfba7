package dev.unknot.bounds;

import dev.unknot.bounds.linear.Linear;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An upper bound on a count. It is never negative, and grows with each of its parts. {@link Bounds}
 * builds them.
 */
public sealed interface Bound {

  /** A number. */
  record Constant(long value) implements Bound {}

  /** The larger of 0 and a sum of symbols. */
  record Size(Linear value) implements Bound {}

  /** Several bounds, combined. */
  record Combination(Operator operator, List<Bound> parts) implements Bound {}

  /** How bounds combine. */
  enum Operator {
    SUM,
    PRODUCT,
    MAX,
    MIN
  }

  /** Rounded down. */
  record Quotient(Bound dividend, long divisor) implements Bound {}

  /** The number of binary digits. */
  record Logarithm(Bound of) implements Bound {}

  /**
   * No bound was found. The cause is filled in once it is known which loop or recursion is to
   * blame.
   */
  record Unknown(@Nullable Cause cause) implements Bound {}

  default boolean isKnown() {
    return !(this instanceof Unknown);
  }
}
