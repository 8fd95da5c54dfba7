package dev.unknot.evidence.execution.state;

import dev.unknot.ir.Site;
import dev.unknot.symbolic.smt.Expr;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a path did, and through {@code before} all that it did earlier.
 *
 * @param value what was tested, or the lock
 * @param taken the block that a branch went to
 */
public record Happening(
    Kind kind,
    Activation activation,
    int instruction,
    Expr value,
    int taken,
    @Nullable Happening before) {
  /** What the path did. */
  public enum Kind {
    BRANCH,
    /** It needed a value to be what it is, such as the pointer that it called through. */
    NEED,
    /** It took a pointer that it had not set to be the chain's next function. */
    GUESS,
    /** It came to its event, with a lock or address. */
    ARRIVAL,

    /**
     * It skipped a call that may take the lock which it needs free, or release the one that it
     * needs held.
     */
    HIDDEN,
    TAKE,
    RELEASE,
    /** It tried a lock and did not get it. */
    MISS,
    /** A throw statement threw, or a call that was skipped. */
    THROW
  }

  /** Whether the path could have gone otherwise with another value. */
  public boolean isTest() {
    return !value.isConstant() && kind != Kind.TAKE && kind != Kind.RELEASE && kind != Kind.MISS;
  }

  public Site site() {
    return activation.routine.site(instruction);
  }

  /** All up to the latest, oldest first. */
  public static List<Happening> upTo(@Nullable Happening latest) {
    List<Happening> all = new ArrayList<>();
    for (Happening at = latest; at != null; at = at.before) {
      all.add(at);
    }
    Collections.reverse(all);
    return all;
  }
}
