package dev.unknot.evidence.refinement;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.context.ContextRecovery;
import dev.unknot.waitfor.Arc;
import dev.unknot.waitfor.Cycles;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * Passes on all of a component's cycles of two, and of its longer ones the few whose arcs can
 * follow each other.
 */
final class LongCycles implements Cycles.Visitor {
  private final Cycles.Visitor rule;
  private final BiPredicate<Arc, Arc> mayFollow;
  private final ContextRecovery contexts;
  private final Budgets budgets;
  private int visited;
  private long workAtFirst = -1;
  private boolean spent;

  /** The rule is asked whether to continue only on the way to a long cycle. */
  LongCycles(
      Cycles.Visitor rule,
      BiPredicate<Arc, Arc> mayFollow,
      ContextRecovery contexts,
      Budgets budgets) {
    this.rule = rule;
    this.mayFollow = mayFollow;
    this.contexts = contexts;
    this.budgets = budgets;
  }

  @Override
  public boolean mayContinue(List<Arc> path, Arc next) {
    spent =
        spent
            || (workAtFirst >= 0
                && !budgets.allows(Budget.LONG_CYCLE_WORK, contexts.work() - workAtFirst));
    if (spent || path.isEmpty() || (path.size() == 1 && next.to().equals(path.get(0).from()))) {
      return !spent;
    }
    workAtFirst = workAtFirst < 0 ? contexts.work() : workAtFirst;
    return next.isFirm()
        && path.get(0).isFirm()
        && rule.mayContinue(path, next)
        && mayFollow.test(path.get(path.size() - 1), next);
  }

  @Override
  public boolean visit(List<Arc> cycle) {
    return rule.visit(cycle)
        && (cycle.size() == 2 || budgets.allows(Budget.LONG_CYCLES, ++visited));
  }
}
