package dev.unknot.rules.finding;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.witness.Frame;
import java.util.List;
import java.util.Map;

/**
 * How much of the program the analysis understood.
 *
 * @param threads entry points of all kinds, main included
 * @param unresolvedLockSites the acquisitions, among {@code lockSites}, whose lock has no name
 * @param unresolvedCalls the calls, among {@code indirectCalls}, for which no target was found
 * @param library whether exported functions were taken as threads
 * @param exhaustedBudgets how often each budget ran out
 */
public record Coverage(
    int modules,
    int modulesWithoutDebugInfo,
    int functions,
    int threads,
    int lockSites,
    List<Frame> unresolvedLockSites,
    int indirectCalls,
    int unresolvedCalls,
    boolean library,
    Map<Budget, Integer> exhaustedBudgets) {
  public Coverage withBudgets(Map<Budget, Integer> exhausted) {
    return new Coverage(
        modules,
        modulesWithoutDebugInfo,
        functions,
        threads,
        lockSites,
        unresolvedLockSites,
        indirectCalls,
        unresolvedCalls,
        library,
        exhausted);
  }
}
