package dev.unknot.pointer.demand;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The calls that lead to a function, as far out as they are known. There is one object for each, so
 * identity works.
 */
public final class CallString {
  private final @Nullable Call call;
  private final @Nullable CallString outer;
  private final CallString start;
  private final boolean whole;
  private final int size;
  private final int hash;
  private final Map<Call, CallString> inner = new HashMap<>(2);

  /** No calls. If {@code whole}, the function has no caller; if not, it may have any. */
  CallString(boolean whole) {
    this.whole = whole;
    call = null;
    outer = null;
    start = this;
    size = 0;
    hash = whole ? 1 : 0;
  }

  private CallString(CallString outer, Call call) {
    this.call = call;
    this.outer = outer;
    start = outer.start;
    whole = outer.whole;
    size = outer.size + 1;
    hash = outer.hash * 31 + call.hashCode();
  }

  public CallString then(Call next) {
    return inner.computeIfAbsent(next, unused -> new CallString(this, next));
  }

  public CallString then(List<Call> calls) {
    CallString longer = this;
    for (Call next : calls) {
      longer = longer.then(next);
    }
    return longer;
  }

  /** The innermost call, or null if none is known. */
  @Nullable Call call() {
    return call;
  }

  CallString outer() {
    return requireNonNull(outer);
  }

  /** Whether it goes back to the start of the program, or to a call from outside. */
  boolean isWhole() {
    return whole;
  }

  CallString start() {
    return start;
  }

  int size() {
    return size;
  }

  /** The calls, outermost first. */
  public List<Call> calls() {
    Call[] calls = new Call[size];
    for (CallString at = this; at.call != null; at = at.outer()) {
      calls[at.size - 1] = at.call;
    }
    return Arrays.asList(calls);
  }

  /** The outermost function that is known, given the one that the calls lead to. */
  Global outermost(Global innermost) {
    return call == null ? innermost : outer().outermost(call.caller());
  }

  public boolean contains(Call other) {
    return call != null && (call.equals(other) || outer().contains(other));
  }

  /** Whether both can be the calls of one activation. */
  boolean agrees(CallString other) {
    CallString one = this;
    CallString two = other;
    while (one.call != null && one.call.equals(two.call)) {
      one = one.outer();
      two = two.outer();
    }
    return (one.call == null && (two.call == null || !whole)) || (two.call == null && !two.whole);
  }

  /**
   * The same calls, made within the outer ones of {@code longer} from which {@code part} is cut.
   */
  CallString completedLike(CallString part, CallString longer) {
    CallString outside = longer;
    for (int i = 0; i < part.size; i++) {
      outside = outside.outer();
    }
    return outside.then(calls());
  }

  /** Only so many of the innermost calls, not counting those within the standard library. */
  CallString shortened(int limit) {
    int kept = 0;
    CallString cut = this;
    for (; cut.call != null && kept < limit; cut = cut.outer()) {
      kept += cut.call.caller().symbol().location().library() ? 0 : 1;
    }
    return whole || cut.call == null ? this : start.then(calls().subList(cut.size, size));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return (whole ? "^" : "") + calls().stream().map(Call::site).toList();
  }
}
