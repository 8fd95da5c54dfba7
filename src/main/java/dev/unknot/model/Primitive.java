package dev.unknot.model;

import java.util.List;
import java.util.Map;

/**
 * One row of a model table. Positions count arguments from 0, or are {@link #NONE} or {@link
 * #RESULT}; {@link Role} says which of them apply.
 *
 * @param arguments for each parameter of {@code entry}, the position that it receives
 * @param blocking whether the call can wait without limit, unlike the try and timed forms
 * @param timeout if given, the call blocks only when this argument equals {@code forever}
 * @param kinds the kind that each {@code value} selects; other values select {@code kind}
 */
public record Primitive(
    String function,
    Role role,
    int object,
    int mutex,
    int entry,
    List<Integer> arguments,
    int value,
    int attributes,
    boolean indirect,
    Mode mode,
    boolean blocking,
    int timeout,
    long forever,
    Success success,
    LockKind kind,
    Map<Long, LockKind> kinds) {
  public static final int NONE = -1;
  public static final int RESULT = -2;

  /** The result by which a call says that it worked. */
  public enum Success {
    ZERO,
    NONZERO,
    /** The result says nothing. */
    ALWAYS
  }
}
