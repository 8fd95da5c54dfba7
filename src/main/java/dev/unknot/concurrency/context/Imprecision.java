package dev.unknot.concurrency.context;

import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Collections;
import java.util.Comparator;
import java.util.function.ToLongBiFunction;

/**
 * What an occurrence takes on trust between a lock and the event under it.
 *
 * @param weakest the least certain resolution of any call of the whole chain
 * @param wide whether a call under the lock may be any of many functions, even in this context
 * @param dispatches the calls under the lock that may be any of a few functions in this context
 * @param conditions the callees under the lock that go on only in some state of the heap
 * @param lastReference whether a callee's callee under the lock has to drop a last reference
 * @param firstUse whether one-time initialisation, far down under the lock, has to be still undone
 * @param movedOut whether a container has to destroy an element whose contents were just taken
 */
public record Imprecision(
    Call.Resolution weakest,
    boolean wide,
    int dispatches,
    int conditions,
    boolean lastReference,
    boolean firstUse,
    boolean movedOut) {

  /** So many calls below a lock, code is still written with that lock in mind. */
  private static final int NEAR = 2;

  /**
   * Nothing checks that the heap can be in the state that a callee tests for, so each such test is
   * a guess.
   */
  private static final int MAX_CONDITIONS = 2;

  public boolean hasManyConditions() {
    return conditions > MAX_CONDITIONS;
  }

  /**
   * Whether a chain under a lock makes a doubtful part of a cycle, whichever thread runs it and
   * how.
   */
  static boolean isDoubtful(Trace trace, Terms terms, RareGuards guards) {
    Imprecision imprecision = of(trace, trace.depth(), terms, guards, (call, context) -> 1);
    return imprecision.weakest == Call.Resolution.SIGNATURE
        || imprecision.hasManyConditions()
        || imprecision.lastReference
        || imprecision.firstUse;
  }

  /**
   * The imprecision of a thread's chain, of which the frames up to {@code holder} are under the
   * lock.
   */
  static Imprecision of(
      Trace trace,
      int holder,
      Terms terms,
      RareGuards guards,
      ToLongBiFunction<Call, CallingContext> callees) {
    CallingContext calls = trace.calls();
    boolean wide = false;
    int dispatches = 0;
    int conditions = 0;
    boolean lastReference = false;
    boolean firstUse = false;
    boolean movedOut = false;
    for (Trace frame : trace.frames()) {
      if (frame.depth() <= holder) {
        long targets =
            callees.applyAsLong(frame.call(), calls.above(trace.depth() - frame.depth()));
        wide |= targets > CallGraph.MAX_NARROW;
        // A dispatcher that is entered again from its own callback is most likely another object's.
        dispatches += targets > 1 ? Collections.frequency(calls, frame.call()) : 0;
        if (frame.depth() < holder && dependsOnHeap(frame, terms.memory().shapes())) {
          boolean last = guards.needsLastReference(frame);
          conditions += last ? 2 : 1;
          lastReference |= last && holder - frame.depth() > 1;
        }
        movedOut = movedOut || MoveThenErase.erasesEmptied(frame, terms.memory().shapes());
        firstUse = firstUse || (holder - frame.depth() > NEAR && guards.isFirstUse(frame));
      }
    }
    return new Imprecision(
        calls.stream().map(Call::resolution).max(Comparator.naturalOrder()).orElseThrow(),
        wide,
        dispatches,
        conditions,
        lastReference,
        firstUse,
        movedOut);
  }

  /**
   * Whether a frame's call can be skipped by a test of a field or a result, other than one against
   * null.
   */
  static boolean dependsOnHeap(Trace frame, Shapes shapes) {
    for (Facts.Fact fact : frame.state().facts().list()) {
      Term term = fact.term();
      boolean nonNull = term.bits() == Long.SIZE && fact.range().equals(Range.NONZERO);
      if (!nonNull && !fact.range().isFunctions() && term.mentions(Imprecision::isHeapState)) {
        return !shapes.flow(frame.function()).isUnavoidable(frame.call().site().value());
      }
    }
    return false;
  }

  private static boolean isHeapState(Term part) {
    return part.is(Term.Kind.LOAD)
        ? !part.part(0).root().is(Term.Kind.GLOBAL)
        : part.is(Term.Kind.VALUE) && part.owner().body().op((int) part.number()) != Op.PHI;
  }
}
