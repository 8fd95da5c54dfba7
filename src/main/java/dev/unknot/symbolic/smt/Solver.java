package dev.unknot.symbolic.smt;

import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.Context;
import com.microsoft.z3.Params;
import com.microsoft.z3.Status;
import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.ir.Program;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jgrapht.alg.util.UnionFind;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the conditions of a path can hold together. Those that share no unknown are
 * decided apart, and Z3 is asked only where a guess fails. For a small program, the first such
 * question loads it.
 */
public final class Solver implements AutoCloseable {
  private static final int LARGE_PROGRAM = 500;

  /**
   * What the solver says of a path.
   *
   * @param conflict conditions that cannot hold together; none if the path may be possible
   * @param decided whether the answer came within the solver's budget
   */
  public record Answer(List<Constraint> conflict, boolean decided) {
    /** Whether the conflict needs objects that are compared by a key to differ in that key. */
    public boolean restsOnKeys() {
      Set<Expr> unknowns = new HashSet<>();
      conflict.forEach(constraint -> constraint.subject.collect(unknowns, false));
      return unknowns.stream().anyMatch(unknown -> unknown.is(Expr.Kind.KEY));
    }
  }

  private final Budgets budgets;
  private @Nullable Context context;
  private com.microsoft.z3.@Nullable Solver z3;
  private long queries;

  public Solver(Budgets budgets) {
    this.budgets = budgets;
  }

  /** Starts loading Z3 on another core, for a program so large that it is likely to be asked. */
  public static CompletableFuture<Integer> prepareFor(Program program, int jobs) {
    // A failure shows again, and is reported, when the first question is asked.
    return jobs > 1 && program.functions().size() >= LARGE_PROGRAM
        ? CompletableFuture.supplyAsync(com.microsoft.z3.Version::getMajor)
            .exceptionally(failure -> 0)
        : CompletableFuture.completedFuture(0);
  }

  /** What is looked up by one of the {@code related} unknowns is compared with what others give. */
  public Answer check(PathCondition path, Set<Expr> related) {
    boolean decided = true;
    for (List<Constraint> group : groups(path, related)) {
      Answer answer = check(group, !related.isEmpty());
      if (!answer.conflict.isEmpty()) {
        return answer;
      }
      decided &= answer.decided;
    }
    return new Answer(List.of(), decided);
  }

  private Answer check(List<Constraint> group, boolean compared) {
    List<Constraint> bitwise =
        group.stream().filter(constraint -> BitEncoding.covers(constraint.subject)).toList();
    if (bitwise.stream().anyMatch(constraint -> BitEncoding.isNeededFor(constraint.subject))) {
      Answer answer = decide(bitwise, BitEncoding::new);
      if (!answer.conflict.isEmpty() || (!compared && bitwise.size() == group.size())) {
        return answer;
      }
    }
    return decide(
        group.stream().filter(constraint -> compared || constraint.subject.isLinear()).toList(),
        IntegerEncoding::new);
  }

  private Answer decide(List<Constraint> group, Function<Context, Encoding> encodings) {
    List<Expr> subjects = group.stream().map(Constraint::subject).distinct().toList();
    return (subjects.size() == 1 && subjects.get(0).isUnknown()) || Guess.satisfies(subjects)
        ? new Answer(List.of(), true)
        : ask(group, encodings);
  }

  private static Collection<List<Constraint>> groups(PathCondition path, Set<Expr> related) {
    UnionFind<Expr> connected = new UnionFind<>(new LinkedHashSet<>());
    Set<Expr> known = new HashSet<>();
    for (Constraint constraint : path.constraints()) {
      Set<Expr> unknowns = new LinkedHashSet<>();
      constraint.subject.collect(unknowns, false);
      if (!related.isEmpty()) {
        Set<Expr> behind = new LinkedHashSet<>();
        constraint.subject.collect(behind, true);
        behind.stream().filter(related::contains).forEach(unknowns::add);
      }
      unknowns.add(constraint.subject);
      unknowns.stream().filter(known::add).forEach(connected::addElement);
      unknowns.forEach(unknown -> connected.union(unknown, constraint.subject));
    }
    Map<Expr, List<Constraint>> groups = new LinkedHashMap<>();
    path.constraints()
        .forEach(
            constraint ->
                groups
                    .computeIfAbsent(
                        connected.find(constraint.subject), unused -> new ArrayList<>())
                    .add(constraint));
    return groups.values();
  }

  private Answer ask(List<Constraint> group, Function<Context, Encoding> encodings) {
    budgets.requireTime();
    if (context == null || z3 == null) {
      context = new Context();
      z3 = context.mkSimpleSolver();
      Params parameters = context.mkParams();
      // Z3's own step count, unlike a time limit, gives the same answers on every machine.
      parameters.add("rlimit", Budget.SOLVER_STEPS.size());
      z3.setParameters(parameters);
    }
    queries++;
    Encoding encoding = encodings.apply(context);
    BoolExpr[] labels = new BoolExpr[group.size()];
    z3.push();
    for (int i = 0; i < labels.length; i++) {
      labels[i] = context.mkBoolConst("c" + i);
      z3.add(new BoolExpr[] {context.mkImplies(labels[i], encoding.of(group.get(i)))});
    }
    z3.add(encoding.axioms());
    Status status = z3.check(labels);
    List<BoolExpr> core = status == Status.UNSATISFIABLE ? List.of(z3.getUnsatCore()) : List.of();
    z3.pop();
    return new Answer(
        IntStream.range(0, labels.length)
            .filter(i -> core.contains(labels[i]))
            .mapToObj(group::get)
            .toList(),
        budgets.permits(Budget.SOLVER_STEPS, status != Status.UNKNOWN));
  }

  /** How often Z3 was asked. */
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
