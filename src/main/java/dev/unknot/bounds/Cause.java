package dev.unknot.bounds;

import dev.unknot.evidence.witness.Frame;
import java.util.function.Function;

/** Why there is no bound. */
public record Cause(Kind kind, Frame at) {
  /** What is to blame. */
  public enum Kind {
    LOOP,
    RECURSION,
    /** A call whose callee has a bound, but whose arguments or number of runs have none. */
    CALL
  }

  String describe(Function<Frame, String> place) {
    String what =
        switch (kind) {
          case LOOP -> "the loop";
          case RECURSION -> "the recursion";
          case CALL -> "what is passed to the call";
        };
    return what + " at " + place.apply(at) + " in " + at.function();
  }
}
