package dev.unknot.concurrency.summary;

import dev.unknot.model.Mode;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A lock that a function has acquired, itself or through a callee, and not yet released. */
public final class HeldLock {
  private final Call call;
  private final @Nullable HeldLock inner;
  private final Term address;
  private final Term path;
  private final Mode mode;
  private final int doubt;

  HeldLock(Call call, @Nullable HeldLock inner, Term address, Mode mode, int doubt) {
    this.call = call;
    this.inner = inner;
    this.address = address;
    this.mode = mode;
    this.doubt = doubt;
    path = address.erased();
  }

  /** The function's own call that acquired it. */
  public Call call() {
    return call;
  }

  /** What the callee held as it returned, unless the call is to a primitive. */
  public @Nullable HeldLock inner() {
    return inner;
  }

  /** The calls from {@link #call} down to the primitive. */
  public List<Call> origin() {
    List<Call> calls = new ArrayList<>();
    for (HeldLock at = this; at != null; at = at.inner) {
      calls.add(at.call);
    }
    return calls;
  }

  /** The address with its memory versions, for path conditions. */
  public Term address() {
    return address;
  }

  public Term path() {
    return path;
  }

  public Mode mode() {
    return mode;
  }

  /** How many returns it has passed that callers cannot tell from ones without the lock. */
  public int doubt() {
    return doubt;
  }

  public boolean isSemaphore() {
    return inner == null ? call.is(Role.SEMAPHORE_WAIT) : inner.isSemaphore();
  }

  HeldLock at(Term other) {
    return new HeldLock(call, inner, other, mode, doubt);
  }

  HeldLock doubted() {
    return new HeldLock(call, inner, address, mode, doubt + 1);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HeldLock held
        && call.equals(held.call)
        && path.equals(held.path)
        && mode == held.mode
        && doubt == held.doubt;
  }

  @Override
  public int hashCode() {
    return call.hashCode() * 31 + path.hashCode();
  }

  @Override
  public String toString() {
    return path + " by " + call;
  }
}
