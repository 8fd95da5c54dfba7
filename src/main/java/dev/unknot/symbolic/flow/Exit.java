package dev.unknot.symbolic.flow;

import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One way out of a function, as its callers see it.
 *
 * @param facts what then holds of the parameters, the result and the memory that the function wrote
 * @param returned the result, if it is one term on all these paths
 * @param at the return statement, or the call that throws or ends the thread
 */
public record Exit<P>(Ending ending, P property, Facts facts, @Nullable Term returned, Site at) {
  public <Q> Exit<Q> with(Q other) {
    return new Exit<>(ending, other, facts, returned, at);
  }

  /** What this exit and another of the same kind share. */
  public Exit<P> join(Exit<P> other) {
    return new Exit<>(
        ending,
        property,
        facts.join(other.facts),
        Objects.equals(returned, other.returned) ? returned : null,
        at);
  }
}
