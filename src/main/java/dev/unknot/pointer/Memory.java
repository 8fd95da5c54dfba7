package dev.unknot.pointer;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.type.Layouts;
import dev.unknot.model.Models;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.CallResolver;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import java.util.List;

/** What is known about a program's pointers and calls. */
public record Memory(
    Shapes shapes,
    CallGraph calls,
    PointsTo pointsTo,
    EscapeAnalysis escapes,
    Epochs epochs,
    Writes writes,
    Budgets budgets) {
  /** Small programs can afford sets that tell all their objects apart. */
  private static final int SMALL_PROGRAM = 8_000;

  public static Memory analyse(Program program, Models models, List<Root> roots, Budgets budgets) {
    budgets.requireTime();
    Shapes shapes = new Shapes(program);
    boolean library = roots.stream().anyMatch(root -> root.kind() == Root.Kind.EXPORTED);
    long size = program.functions().stream().mapToLong(function -> function.body().size()).sum();
    InclusionSolver solver =
        new InclusionSolver(
            size <= SMALL_PROGRAM ? Budget.SMALL_POINTS_TO_SET : Budget.POINTS_TO_SET, budgets);
    CallResolver resolver =
        new CallResolver(
            program, models, shapes, solver, new Heap(solver, shapes.layouts(), library));
    resolver.solve(roots, library, budgets);
    CallGraph calls = resolver.callGraph(budgets);
    PointsTo pointsTo = resolver.pointsTo();
    EscapeAnalysis escapes = new EscapeAnalysis(calls, shapes);
    Epochs epochs = new Epochs(calls, shapes);
    budgets.requireTime();
    return new Memory(
        shapes,
        calls,
        pointsTo,
        escapes,
        epochs,
        new Writes(program, shapes, pointsTo, calls, escapes, epochs),
        budgets);
  }

  public Layouts layouts() {
    return shapes.layouts();
  }
}
