package dev.unknot.concurrency.context;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.ir.Global;
import dev.unknot.model.Mode;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A chain of calls from some function down to an event, with what the chain holds and needs, all in
 * that function's terms.
 *
 * @param call the function's own call; the primitive itself at the end of the chain
 * @param state the state before that call, with the facts that the rest of the chain needs
 * @param holds the locks held by the frames of the chain when the event happens
 * @param cost how long and uncertain the chain is
 */
public record Trace(
    Call call,
    State<HeldSet> state,
    @Nullable Trace inner,
    int depth,
    Term address,
    Mode mode,
    List<Hold> holds,
    List<Term> released,
    int cost) {

  /** A lock held by the frame that is {@code depth} calls above the primitive's. */
  public record Hold(HeldLock held, int depth, Term path) {}

  /** The access path of the event's lock, condition or handle. */
  public Term subject() {
    return address.erased();
  }

  /** The path by which this frame knows a lock that it or a frame below it holds. */
  public Term pathOf(Hold hold) {
    return holds.stream()
        .filter(own -> own.depth == hold.depth && own.held.equals(hold.held))
        .findFirst()
        .orElseThrow()
        .path;
  }

  public Global function() {
    return call.caller();
  }

  /** The frames, outermost first. */
  public List<Trace> frames() {
    List<Trace> frames = new ArrayList<>(depth + 1);
    for (Trace at = this; at != null; at = at.inner) {
      frames.add(at);
    }
    return frames;
  }

  public Trace frame(int atDepth) {
    return depth == atDepth ? this : requireNonNull(inner).frame(atDepth);
  }

  public CallingContext calls() {
    return CallingContext.of(frames().stream().map(Trace::call).toList());
  }
}
