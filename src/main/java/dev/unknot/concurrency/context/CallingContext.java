package dev.unknot.concurrency.context;

import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.stream.Stream;

/**
 * A chain of calls, outermost first, in which each callee makes the next call. Every search for
 * contexts makes these, and they carry a callee's terms out to the first caller.
 */
public final class CallingContext extends AbstractList<Call> implements RandomAccess {
  public static final CallingContext EMPTY = new CallingContext(List.of());

  private final List<Call> calls;

  private CallingContext(List<Call> calls) {
    this.calls = calls;
  }

  public static CallingContext of(List<Call> calls) {
    return calls instanceof CallingContext context
        ? context
        : new CallingContext(List.copyOf(calls));
  }

  public static CallingContext of(Call call) {
    return new CallingContext(List.of(call));
  }

  @Override
  public Call get(int index) {
    return calls.get(index);
  }

  @Override
  public int size() {
    return calls.size();
  }

  public Call innermost() {
    return calls.get(calls.size() - 1);
  }

  /** The context in which the call at an index is made. */
  public CallingContext above(int index) {
    return new CallingContext(calls.subList(0, index));
  }

  /** The context in which the innermost call is made. */
  public CallingContext callers() {
    return above(size() - 1);
  }

  public CallingContext then(Call call) {
    return then(List.of(call));
  }

  public CallingContext then(List<Call> inner) {
    return new CallingContext(Stream.concat(calls.stream(), inner.stream()).toList());
  }

  /** An access path of the last callee, in the terms of the first caller. */
  public Term liftPath(Term path, Terms terms) {
    Term lifted = path.erased();
    for (int i = size() - 1; i >= 0; i--) {
      lifted = terms.liftPath(lifted, get(i));
    }
    return lifted;
  }

  /** Unlike an access path, a value keeps the version of memory that it was read from. */
  public Term liftValue(Term value, Terms terms) {
    Term lifted = value;
    for (int i = size() - 1; i >= 0; i--) {
      lifted = terms.lift(lifted, get(i));
    }
    return lifted;
  }

  /** The pointer that the innermost call goes through, in the terms of the first caller. */
  public Term selector(Terms terms) {
    return callers().liftPath(terms.of(innermost().caller(), innermost().selector()), terms);
  }

  /** Whether, in this context, that pointer can be the innermost call's callee. */
  public boolean choosesCallee(Terms terms) {
    return terms.aliases().mayBeOneOf(selector(terms), Range.of(innermost().callee()));
  }
}
