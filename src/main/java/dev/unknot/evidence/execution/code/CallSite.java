package dev.unknot.evidence.execution.code;

import dev.unknot.ir.Site;
import dev.unknot.model.Behaviour;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Range;
import java.util.BitSet;
import java.util.List;

/** What the calls of one instruction can do, taken together. */
public final class CallSite {
  public final Site site;

  /** Those that the instruction makes itself, as opposed to callbacks and spawns. */
  public final List<Call> targets;

  /** Those that a library function makes before it returns. */
  public final List<Call> callbacks;

  /** The regions that the analysed callees may change. Callers must not change the set. */
  public final BitSet changed;

  /** All that it can give. */
  public final Range results;

  public final boolean hasBody;
  public final boolean mayThrow;
  public final boolean neverReturns;
  public final boolean handsOff;
  public final boolean synchronises;

  CallSite(Code code, Site site) {
    this.site = site;
    List<Call> all = code.memory().calls().at(site);
    targets =
        all.stream()
            .filter(
                call ->
                    call.kind() == Call.Kind.PLAIN
                        && call.behaviour().effects() != Behaviour.Effects.FATAL)
            .toList();
    callbacks =
        all.stream()
            .filter(call -> call.kind() == Call.Kind.CALLBACK && call.entersBody())
            .toList();
    List<BitSet> each =
        all.stream()
            .filter(CallGraph::descends)
            .map(call -> code.memory().writes().changedBy(call.callee()))
            .toList();
    changed = each.size() == 1 ? each.get(0) : new BitSet(0);
    if (each.size() > 1) {
      each.forEach(changed::or);
    }
    Range fitting = Range.ofWidth(site.body().bits(site.value()));
    // A pointer may also lead to a function that the input lacks.
    Range given =
        targets.size() == 1
                && targets.get(0).resolution() == Call.Resolution.DIRECT
                && site.body().bits(site.value()) > 0
            ? code.results().of(targets.get(0))
            : fitting;
    results = given.meets(fitting) ? given.intersect(fitting) : fitting;
    hasBody = !each.isEmpty();
    mayThrow = !site.body().neverUnwinds(site.value()) && all.stream().anyMatch(code::mayThrow);
    neverReturns =
        code.paths().neverReturns(site)
            || (targets.isEmpty()
                && !all.isEmpty()
                && all.stream().allMatch(call -> call.resolution() == Call.Resolution.DIRECT));
    handsOff = all.stream().anyMatch(code.terms().loads()::mayHandOff);
    synchronises = all.stream().anyMatch(code.terms().loads()::maySynchronise);
  }
}
