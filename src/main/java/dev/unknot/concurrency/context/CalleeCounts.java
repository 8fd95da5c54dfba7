package dev.unknot.concurrency.context;

import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;

/** Tells how many functions a call has to be guessed among, in one context. */
record CalleeCounts(Terms terms, Traces traces) {
  /**
   * With more targets than this, a call on an object that is not tracked is seldom to any given
   * one.
   */
  private static final int MAX_BLIND = 3;

  long count(Call call, CallingContext context, ThreadInstance thread) {
    long wide = bySets(call, context, thread);
    int traced =
        wide == 1
            ? 0
            : traces
                .callees(thread, thread.lineage().then(context).then(call), Traces.Effort.GLANCE)
                .functions()
                .size();
    return traced == 0 ? wide : Math.min(wide, traced);
  }

  /** The functions of known objects are all meant. */
  private long bySets(Call call, CallingContext context, ThreadInstance thread) {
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
}
