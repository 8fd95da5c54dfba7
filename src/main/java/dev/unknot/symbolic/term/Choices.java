package dev.unknot.symbolic.term;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes the phi of a small function as the choice that its branches make, so that callers can
 * decide it.
 */
final class Choices {

  private final Terms terms;
  private final Global function;
  private final Body body;
  private final ControlFlow flow;
  private int branches;

  private Choices(Terms terms, Global function) {
    this.terms = terms;
    this.function = function;
    body = function.body();
    flow = terms.memory().shapes().flow(function);
  }

  /** The term without its phis, or as it is if some phi cannot be written so. */
  static Term expand(Term term, Global function, Terms terms) {
    Choices choices = new Choices(terms, function);
    Term expanded = choices.expand(term);
    return terms.budgets().allows(Budget.CHOICE_BRANCHES, choices.branches)
            && expanded.isExportable()
        ? expanded
        : term;
  }

  private Term expand(Term term) {
    if (!term.is(Term.Kind.VALUE)) {
      return term.isExportable() ? term : term.map(this::expand);
    }
    int phi = (int) term.number();
    int block = body.blockOf(phi);
    Term choice =
        body.op(phi) == Op.PHI && flow.loopOf(block) < 0 ? from(flow.dominator(block), phi) : null;
    return choice == null
        ? term
        : choice.is(Term.Kind.CONSTANT) ? choice : choice.seenAs(term.view());
  }

  /**
   * What the phi receives on the paths from the end of a block, or null if none of them gets there.
   */
  private @Nullable Term from(int block, int phi) {
    int last = body.terminator(block);
    int[] successors = body.successors(block);
    if (successors.length == 0
        || flow.loopOf(block) >= 0
        || (branches += successors.length - 1) > Budget.CHOICE_BRANCHES.size()) {
      branches += flow.loopOf(block) >= 0 ? Budget.CHOICE_BRANCHES.size() : 0;
      return null;
    }
    Term chosen = along(block, successors[0], phi);
    for (int i = 1; i < successors.length && body.op(last) != Op.INVOKE; i++) {
      Term other = along(block, successors[i], phi);
      if (chosen == null || other == null || chosen.equals(other)) {
        chosen = chosen == null ? other : chosen;
      } else if (body.op(last) == Op.JUMP) {
        branches += Budget.CHOICE_BRANCHES.size();
      } else {
        Term tested = expand(terms.of(function, body.operand(last, 0)));
        Term condition =
            body.op(last) == Op.BRANCH
                ? Arithmetic.not(tested)
                : Arithmetic.apply(
                    Op.EQ, 1, List.of(tested, terms.of(function, body.operand(last, i))));
        chosen = Arithmetic.apply(Op.SELECT, other.bits(), List.of(condition, other, chosen));
      }
    }
    return chosen;
  }

  private @Nullable Term along(int from, int to, int phi) {
    int target = body.blockOf(phi);
    if (to != target) {
      return to > target ? null : from(to, phi);
    }
    return expand(
        terms.of(
            function, body.operand(phi, Arrays.binarySearch(body.predecessors(target), from))));
  }
}
