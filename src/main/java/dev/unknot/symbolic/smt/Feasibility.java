package dev.unknot.symbolic.smt;

import com.microsoft.z3.BoolExpr;
import dev.unknot.budget.Budget;
import dev.unknot.ir.Program;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides with Z3 whether a scenario can happen. For a small program, Z3 is loaded by the first
 * question that needs it.
 */
public final class Feasibility implements AutoCloseable {

  private static final int LARGE_PROGRAM = 500;

  /** Whether a scenario can happen. */
  public enum Answer {
    FEASIBLE,
    INFEASIBLE,
    /** Infeasible, given that objects which are compared by a key differ in that key. */
    ORDERED_BY_KEY,
    UNKNOWN;

    public boolean isImpossible() {
      return this == INFEASIBLE || this == ORDERED_BY_KEY;
    }
  }

  private final Terms terms;

  private com.microsoft.z3.@Nullable Context context;
  private com.microsoft.z3.@Nullable Solver solver;
  private long queries;

  public Feasibility(Terms terms) {
    this.terms = terms;
  }

  /** Starts loading Z3 on another core, for a program so large that it is likely to be asked. */
  public static CompletableFuture<Integer> prepareFor(Program program, int jobs) {
    // A failure shows again, and is reported, when the first question is asked.
    return jobs > 1 && program.functions().size() >= LARGE_PROGRAM
        ? CompletableFuture.supplyAsync(com.microsoft.z3.Version::getMajor)
            .exceptionally(failure -> 0)
        : CompletableFuture.completedFuture(0);
  }

  public Answer check(Scenario scenario) {
    terms.budgets().requireTime();
    if (isUnconditional(scenario)) {
      return Answer.FEASIBLE;
    }
    if (context == null || solver == null) {
      context = new com.microsoft.z3.Context();
      solver = context.mkSimpleSolver();
      com.microsoft.z3.Params parameters = context.mkParams();
      // Z3's own step count, unlike a time limit, gives the same answers on every machine.
      parameters.add("rlimit", Budget.SOLVER_STEPS.size());
      solver.setParameters(parameters);
    }
    queries++;
    Formula formula = new Formula(context, terms);
    BoolExpr[] assertions = formula.of(scenario);
    solver.push();
    solver.add(assertions);
    com.microsoft.z3.Status status = solver.check();
    solver.pop();
    if (status == com.microsoft.z3.Status.UNKNOWN) {
      terms.budgets().ranOut(Budget.SOLVER_STEPS);
      return Answer.UNKNOWN;
    }
    return status == com.microsoft.z3.Status.SATISFIABLE
        ? Answer.FEASIBLE
        : formula.comparesKeys() ? Answer.ORDERED_BY_KEY : Answer.INFEASIBLE;
  }

  private static boolean isUnconditional(Scenario scenario) {
    return scenario.relations().stream()
            .allMatch(
                relation ->
                    relation.kind() == Scenario.Kind.SAME
                        && relation.left().term().base().is(Term.Kind.GLOBAL)
                        && relation.left().term().equals(relation.right().term()))
        && scenario.routes().stream()
            .flatMap(route -> route.waypoints().stream())
            .allMatch(
                waypoint ->
                    waypoint.facts().list().isEmpty()
                        && IntStream.range(0, waypoint.site().block())
                            .allMatch(
                                block ->
                                    waypoint
                                            .site()
                                            .body()
                                            .operandCount(waypoint.site().body().terminator(block))
                                        == 0));
  }

  public long queries() {
    return queries;
  }

  @Override
  public void close() {
    if (context != null) {
      context.close();
    }
  }
}
