package dev.unknot.rules.atomicity;

import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Two calls that one function makes in turn, itself or through helpers, and that touch the same
 * state.
 *
 * @param first the calls from that function down to the first operation; likewise {@code second}
 * @param state the address that both touch, in the function's terms, or null for a declared pair
 *     without one
 * @param dependent whether the first call asks about the state, and the second depends on the
 *     answer
 * @param ofAccessors whether both operations touch as little as getters and setters do
 */
record CallPair(
    List<Call> first,
    List<Call> second,
    @Nullable Term state,
    boolean dependent,
    boolean ofAccessors) {

  Global function() {
    return first.get(0).caller();
  }

  Call firstCall() {
    return first.get(first.size() - 1);
  }

  Call secondCall() {
    return second.get(second.size() - 1);
  }

  /** The two operations. */
  List<Global> contract() {
    return List.of(firstCall().callee(), secondCall().callee());
  }
}
