package dev.unknot.symbolic.flow;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Carries a {@link State} over an edge: gives phis their values, and starts a loop's next round.
 */
final class Crossing<P> {
  private final Terms terms;
  private final Global function;
  private final Body body;
  private final ControlFlow flow;
  private final Transfer<P> transfer;

  Crossing(Terms terms, Global function, ControlFlow flow, Transfer<P> transfer) {
    this.terms = terms;
    this.function = function;
    this.flow = flow;
    this.transfer = transfer;
    body = function.body();
  }

  State<P> cross(int from, int to, State<P> state) {
    P property = transfer.cross(state.property(), from, to);
    // On the way out of an exception, the call that threw says more than any later branch.
    int via =
        state.via() >= 0 && body.op(state.via()) == Op.CALL ? state.via() : body.terminator(from);
    Map<Term, Term> incoming =
        body.predecessors(to).length == 1 ? Map.of() : incoming(from, to, state);
    if (to <= from) {
      return nextRound(to, state.become(property), incoming);
    }
    Facts facts = state.facts();
    Map<Term, Term> bindings =
        incoming.isEmpty() ? state.bindings() : new LinkedHashMap<>(state.bindings());
    for (Map.Entry<Term, Term> phi : incoming.entrySet()) {
      if (step(phi.getKey()) != 0) {
        facts = facts.with(phi.getKey(), state.facts().range(phi.getValue()));
      } else {
        bindings.put(phi.getKey(), phi.getValue());
      }
    }
    return new State<>(property, facts, bindings, state.speculative(), via);
  }

  private Map<Term, Term> incoming(int from, int to, State<P> state) {
    Map<Term, Term> incoming = new LinkedHashMap<>();
    int index = Arrays.binarySearch(body.predecessors(to), from);
    for (int phi = body.start(to); body.op(phi) == Op.PHI; phi++) {
      if (body.bits(phi) > 0) {
        incoming.put(
            terms.of(function, phi), state.resolve(terms.of(function, body.operand(phi, index))));
      }
    }
    Site end = new Site(function, body.terminator(from));
    for (Term merge : terms.loads().merges(function, to)) {
      incoming.put(merge, state.resolve(terms.loads().before(end, merge.part(0), merge.bits())));
    }
    return incoming;
  }

  private static long step(Term phi) {
    return phi.is(Term.Kind.VALUE) ? Terms.step(phi.site()) : 0;
  }

  private State<P> nextRound(int header, State<P> state, Map<Term, Term> incoming) {
    Predicate<Term> inLoop = leaf -> flow.inLoop(header, Terms.definingBlock(leaf));
    Facts facts = state.facts().keep(term -> !term.mentions(inLoop));
    Map<Term, Term> bindings = new LinkedHashMap<>(state.bindings());
    bindings
        .entrySet()
        .removeIf(
            binding -> binding.getKey().mentions(inLoop) || binding.getValue().mentions(inLoop));
    Map<Term, Term> renamed = new HashMap<>();
    for (Map.Entry<Term, Term> entry : incoming.entrySet()) {
      Term phi = entry.getKey();
      Term value = entry.getValue();
      long step = step(phi);
      if (step == 0 && value.size() == 1 && !inLoop.test(value)) {
        bindings.put(phi, value);
        continue;
      }
      Range range = step == 0 ? state.facts().range(value) : beyond(state.facts().range(phi), step);
      facts = range.equals(Range.ALL) ? facts : facts.with(phi, range);
      if (phi.is(Term.Kind.VALUE)) {
        renamed.putIfAbsent(value.erased(), phi);
      }
    }
    P property = transfer.nextRound(state.property(), term -> rename(term, renamed, inLoop));
    return new State<>(property, facts, bindings, state.speculative(), body.terminator(header));
  }

  /** Every value that a counter can have in a later round. */
  private static Range beyond(Range now, long step) {
    if (now.isEmpty()) {
      return Range.ALL;
    }
    return step > 0
        ? Range.between(now.min() == Long.MIN_VALUE ? now.min() : now.min() + 1, Long.MAX_VALUE)
        : Range.between(Long.MIN_VALUE, now.max() == Long.MAX_VALUE ? now.max() : now.max() - 1);
  }

  /**
   * What the loop hands to its next round goes by the phi's name; the rest of its values are past.
   */
  private Term rename(Term term, Map<Term, Term> renamed, Predicate<Term> inLoop) {
    Term phi = renamed.get(term.erased());
    if (phi != null) {
      return term.view() == null ? phi : phi.seenAs(term.view());
    }
    if (inLoop.test(term) && !term.is(Term.Kind.LOAD)) {
      return Term.earlier(term);
    }
    Term parts = term.map(part -> rename(part, renamed, inLoop));
    return inLoop.test(parts) ? parts.erased() : parts;
  }
}
