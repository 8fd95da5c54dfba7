package dev.unknot.tools.mutation;

import dev.unknot.app.Pipeline;
import dev.unknot.app.Request;
import dev.unknot.ir.Program;
import dev.unknot.ir.Unit;
import dev.unknot.model.Models;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.tools.mutation.fault.Fault;
import dev.unknot.tools.mutation.fault.Kind;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Runs the analysis on mutants, and compares each with the unmutated program. */
final class Trial {
  private final Models models;
  private final List<Finding> before;

  Trial(List<Unit> units, Models models, Set<Kind> kinds) {
    this.models = models;
    before = check(units, kinds);
  }

  Outcome run(Fault fault, List<Unit> mutant) {
    return Outcome.of(fault, before, check(mutant, Set.of(fault.kind())));
  }

  private List<Finding> check(List<Unit> units, Set<Kind> kinds) {
    // The other rules leave out what follows from a leak, so they need that rule to have run.
    Set<Rule> rules = EnumSet.of(Rule.LOCK_LEAK);
    kinds.forEach(kind -> rules.addAll(kind.rules()));
    Request request = new Request(rules, false, List.of(), 1, () -> false);
    return Pipeline.run(Program.link(units), models, request).findings();
  }
}
