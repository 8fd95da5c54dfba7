package dev.unknot.lock;

import dev.unknot.ir.Op;
import dev.unknot.path.Facts;
import dev.unknot.path.Range;
import dev.unknot.path.Term;
import dev.unknot.path.Terms;
import dev.unknot.pointer.Call;
import dev.unknot.pointer.CallGraph;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Targets;
import dev.unknot.thread.ThreadInstance;
import java.util.Comparator;
import java.util.List;

/**
 * What an occurrence takes on trust between a lock and the event under it.
 *
 * @param weakest the least certain resolution of any call of the whole chain
 * @param wide whether a call under the lock may be any of many functions, even in this context
 * @param dispatches the calls under the lock that may be any of a few functions in this context
 * @param conditions the callees under the lock that go on only in some state of the heap
 */
public record Leaps(Call.Resolution weakest, boolean wide, int dispatches, int conditions) {
  /** The leaps of a thread's chain, of which the frames up to {@code holder} are under the lock. */
  static Leaps of(Trace trace, int holder, ThreadInstance thread, Terms terms) {
    List<Call> calls = trace.calls();
    boolean wide = false;
    int dispatches = 0;
    int conditions = 0;
    for (Trace frame : trace.frames()) {
      if (frame.depth() <= holder) {
        long targets = targets(frame.call(), calls.subList(0, trace.depth() - frame.depth()), thread, terms);
        wide |= targets > CallGraph.MAX_NARROW;
        dispatches += targets > 1 ? 1 : 0;
        conditions += frame.depth() < holder && dependsOnHeap(frame.state().facts()) ? 1 : 0;
      }
    }
    return new Leaps(calls.stream().map(Call::resolution).max(Comparator.naturalOrder()).orElseThrow(), wide, dispatches, conditions);
  }

  /** How many functions a call has to be guessed among. Those of known objects are all meant. */
  private static long targets(Call call, List<Call> context, ThreadInstance thread, Terms terms) {
    Memory memory = terms.memory();
    int all = memory.calls().at(call.site()).size();
    if (call.resolution() != Call.Resolution.POINTER || all == 1 || memory.calls().isThroughTable(call)) {
      return 1;
    }
    Term pointer = thread.liftPath(ThreadInstance.liftPath(terms.of(call.caller(), call.selector()), context, terms), terms);
    Targets functions = terms.aliases().targets(pointer);
    if (!functions.isClosed()) {
      return all;
    }
    Term holder = pointer.is(Term.Kind.LOAD) ? pointer.part(0) : null;
    Targets holders = holder == null ? Targets.UNKNOWN : terms.aliases().targets(holder.root().is(Term.Kind.LOAD) && holder.view() == null ? holder.root().part(0) : holder);
    boolean known = holder == null || (holders.isClosed() && holders.places().stream().allMatch(place -> memory.pointsTo().isSingle(place.object())));
    return known && functions.places().size() <= CallGraph.MAX_NARROW ? 1 : functions.places().size();
  }

  /** Whether facts test a field, a counter or a call's result, other than a pointer against null. */
  static boolean dependsOnHeap(Facts facts) {
    for (Facts.Fact fact : facts.list()) {
      Term term = fact.term();
      boolean nonNull = term.bits() == Long.SIZE && fact.range().equals(Range.NONZERO);
      if (!nonNull && !fact.range().isFunctions() && term.mentions(Leaps::isHeapState)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isHeapState(Term part) {
    return part.is(Term.Kind.LOAD) ? !part.part(0).root().is(Term.Kind.GLOBAL)
        : part.is(Term.Kind.VALUE) && part.owner().body().op((int) part.number()) != Op.PHI;
  }
}
