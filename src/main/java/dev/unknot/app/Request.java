package dev.unknot.app;

import dev.unknot.ir.Global;
import dev.unknot.model.Policy;
import dev.unknot.rules.finding.Rule;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * What to check.
 *
 * @param library whether exported functions are threads even though there is a main
 * @param entries further functions to take as threads
 * @param timeUp polled between steps; once it is true the analysis returns what it has
 */
public record Request(
    Set<Rule> rules,
    boolean library,
    List<Global> entries,
    int jobs,
    BooleanSupplier timeUp,
    Policy policy) {
  public Request(
      Set<Rule> rules, boolean library, List<Global> entries, int jobs, BooleanSupplier timeUp) {
    this(rules, library, entries, jobs, timeUp, Policy.NONE);
  }
}
