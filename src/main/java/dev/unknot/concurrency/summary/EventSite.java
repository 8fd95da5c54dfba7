package dev.unknot.concurrency.summary;

import dev.unknot.model.Mode;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import org.jspecify.annotations.Nullable;

/**
 * One way in which an event comes about in a function: a call, made in one state.
 *
 * @param state the state before the call, with the facts that the event needs
 * @param inner the callee's event, or null if the call is to a primitive
 * @param holding what the function holds, and has released, when the event happens
 */
public record EventSite(
    Call call,
    State<HeldSet> state,
    @Nullable LockEvent inner,
    LockEvent.Kind kind,
    Term address,
    Mode mode,
    HeldSet holding) {
  /** How many calls below this one the primitive is, at the least. */
  public int depth() {
    return inner == null ? 0 : inner.depth;
  }

  /** The access path of the lock, condition or handle. */
  public Term subject() {
    return address.erased();
  }
}
