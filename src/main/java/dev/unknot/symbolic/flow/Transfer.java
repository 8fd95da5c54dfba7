package dev.unknot.symbolic.flow;

import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How a function's calls and loops change a property that {@link PathFlow} follows. */
public interface Transfer<P> {
  /** The outcomes of a call, or null if the call leaves the property alone. */
  @Nullable List<Outcome<P>> call(Call call, State<P> state);

  /** The property at the start of a loop's next round, where terms go by new names. */
  default P nextRound(P property, UnaryOperator<Term> rename) {
    return property;
  }

  /** The property after passing from one block to another. */
  default P cross(P property, int from, int to) {
    return property;
  }
}
