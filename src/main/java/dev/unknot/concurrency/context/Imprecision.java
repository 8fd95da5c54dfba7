package dev.unknot.concurrency.context;

import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.type.Field;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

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
  /**
   * With more targets than this, a call on an object that is not tracked is seldom to any given
   * one.
   */
  private static final int MAX_BLIND = 3;

  /** So many calls below a lock, code is still written with that lock in mind. */
  private static final int NEAR = 2;

  private static final Pattern ONCE = Pattern.compile("(^|_)once(_start|_begin|_enter|_init|$)");

  private static final Pattern REFERENCES =
      Pattern.compile("(?i)ref_?(cnt|count)|(^|_|un)refs?(_|$)");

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
  static boolean isDoubtful(Trace trace, Terms terms) {
    Imprecision imprecision = of(trace, trace.depth(), null, terms);
    return imprecision.weakest == Call.Resolution.SIGNATURE
        || imprecision.hasManyConditions()
        || imprecision.lastReference
        || imprecision.firstUse;
  }

  /**
   * The imprecision of a thread's chain, of which the frames up to {@code holder} are under the
   * lock.
   */
  static Imprecision of(Trace trace, int holder, @Nullable ThreadInstance thread, Terms terms) {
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
            thread == null
                ? 1
                : targets(frame.call(), calls.above(trace.depth() - frame.depth()), thread, terms);
        wide |= targets > CallGraph.MAX_NARROW;
        // A dispatcher that is entered again from its own callback is most likely another object's.
        dispatches += targets > 1 ? Collections.frequency(calls, frame.call()) : 0;
        if (frame.depth() < holder && dependsOnHeap(frame, terms.memory().shapes())) {
          boolean last = needsLastReference(frame, terms.memory());
          conditions += last ? 2 : 1;
          lastReference |= last && holder - frame.depth() > 1;
        }
        movedOut = movedOut || MoveThenErase.erasesEmptied(frame, terms.memory().shapes());
        firstUse =
            firstUse || (holder - frame.depth() > NEAR && isOnce(frame, terms.memory().calls()));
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

  private static boolean isOnce(Trace frame, CallGraph calls) {
    List<Call> guards = new ArrayList<>(calls.at(frame.call().site()));
    frame.state().property().held().forEach(held -> guards.add(held.call()));
    for (Facts.Fact fact : frame.state().facts().list()) {
      if (fact.term().is(Term.Kind.VALUE) && !fact.range().contains(0)) {
        guards.addAll(calls.at(fact.term().site()));
      }
    }
    return guards.stream()
        .anyMatch(
            call ->
                call.is(Role.ONCE_BEGIN)
                    || (call.callee().name().contains("once")
                        && ONCE.matcher(call.callee().name()).find()));
  }

  /** How many functions a call has to be guessed among. Those of known objects are all meant. */
  private static long targets(
      Call call, CallingContext context, ThreadInstance thread, Terms terms) {
    Memory memory = terms.memory();
    int all = memory.calls().at(call.site()).size();
    if (call.resolution() != Call.Resolution.POINTER
        || all == 1
        || memory.calls().isThroughTable(call)) {
      return 1;
    }
    Term pointer = thread.lineage().then(context).then(call).selector(terms);
    Targets functions = terms.aliases().targets(pointer);
    long blind = all > MAX_BLIND ? Long.MAX_VALUE : all;
    if (!functions.isClosed()) {
      return blind;
    }
    Term holder = pointer.is(Term.Kind.LOAD) ? pointer.part(0) : null;
    Targets holders =
        holder == null
            ? Targets.UNKNOWN
            : terms
                .aliases()
                .targets(
                    holder.root().is(Term.Kind.LOAD) && holder.view() == null
                        ? holder.root().part(0)
                        : holder);
    boolean known =
        holder == null
            || (holders.isClosed()
                && holders.places().stream()
                    .allMatch(place -> memory.pointsTo().isSingle(place.object())));
    if (holder != null
        && (memory.pointsTo().isStoredBlindly(call.callee(), holder.view())
            || (!holders.isClosed() && functions.places().size() > MAX_BLIND))) {
      return blind;
    }
    return known && functions.places().size() <= CallGraph.MAX_NARROW
        ? 1
        : functions.places().size();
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

  /**
   * Whether a frame goes on only if a count of references falls to zero, which a caller's own
   * usually prevents.
   */
  private static boolean needsLastReference(Trace frame, Memory memory) {
    return frame.state().facts().list().stream()
        .anyMatch(
            fact -> fact.range().max() <= 1 && fact.term().mentions(part -> isCount(part, memory)));
  }

  private static boolean isCount(Term part, Memory memory) {
    if (part.is(Term.Kind.LOAD)) {
      Field field = memory.layouts().field(part.part(0).view());
      return field != null && isReferenceCount(field.member().name());
    }
    Call call = part.is(Term.Kind.VALUE) ? memory.calls().only(part.site()) : null;
    return call != null
        ? isReferenceCount(call.callee().name())
        : part.is(Term.Kind.VALUE) && part.owner().body().op((int) part.number()) == Op.ATOMIC;
  }

  private static boolean isHeapState(Term part) {
    return part.is(Term.Kind.LOAD)
        ? !part.part(0).root().is(Term.Kind.GLOBAL)
        : part.is(Term.Kind.VALUE) && part.owner().body().op((int) part.number()) != Op.PHI;
  }

  private static boolean isReferenceCount(String name) {
    return (name.contains("ref") || name.contains("Ref")) && REFERENCES.matcher(name).find();
  }
}
