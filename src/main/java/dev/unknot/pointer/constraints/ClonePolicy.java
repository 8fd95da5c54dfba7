package dev.unknot.pointer.constraints;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the functions whose constraints are copied for each call, so that callers do not pollute
 * each other. A small program is cloned throughout; a large one only in its allocator wrappers and
 * tiny helpers.
 */
public final class ClonePolicy {
  /** The largest weights that are tried for a clone, until the copies fit the budget. */
  private static final int[] THRESHOLDS = {1500, 300, 60, 20, 8, 0};

  /** Allocator wrappers decide what an object is, so they may be this many times heavier. */
  private static final int ALLOCATOR_FACTOR = 4;

  /** A wrapper this light is a malloc by another name; sharing it would make all objects one. */
  private static final int PLAIN_ALLOCATOR = 10;

  private final Models models;
  private final Budgets budgets;
  private final Map<Global, Integer> ownWeights = new HashMap<>();
  private final Map<Global, List<Global>> callees = new HashMap<>();
  private final Map<Global, Boolean> allocators = new HashMap<>();
  private final Map<Global, Long> weights = new HashMap<>();
  private final Map<Global, Boolean> spawners = new HashMap<>();
  private int threshold;
  private long budget;
  private final long overdraft;

  public ClonePolicy(Program program, Models models, Budgets budgets) {
    this.models = models;
    this.budgets = budgets;
    List<Global> functions = program.functions();
    functions.forEach(this::measure);
    long own = ownWeights.values().stream().mapToLong(Integer::longValue).sum();
    for (int candidate : THRESHOLDS) {
      threshold = candidate;
      weights.clear();
      long total = functions.stream().mapToLong(this::weight).sum();
      if (total <= Budget.CLONE_WEIGHT.size() + own * 3 / 2) {
        break;
      }
    }
    budget = 2 * (Budget.CLONE_WEIGHT.size() + own);
    overdraft = Budget.ESSENTIAL_CLONES.size() * budget;
  }

  private void measure(Global function) {
    budgets.requireTime();
    Body body = function.body();
    int weight = 1;
    List<Global> called = new ArrayList<>();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      if (op == Op.CALL
          || body.isPointer(value)
          || (op == Op.STORE && body.isPointer(body.operand(value, 1)))) {
        weight += op == Op.OFFSET ? 0 : 1;
      }
      Global callee = op == Op.CALL ? directCallee(function, value) : null;
      if (callee != null && callee.hasBody() && models.of(callee.symbol()) == null) {
        called.add(callee);
      }
    }
    ownWeights.put(function, weight + body.size() / 16);
    callees.put(function, called);
  }

  public static @Nullable Global directCallee(Global function, int call) {
    Body body = function.body();
    int callee = body.operand(call, 0);
    return body.op(callee) == Op.SYMBOL ? function.resolve(body.immediate(callee)) : null;
  }

  /** The function's weight with that of the callees that are cloned into it. */
  private long weight(Global function) {
    Long known = weights.get(function);
    if (known != null) {
      return known;
    }
    weights.put(function, (long) Integer.MAX_VALUE); // A recursive call is never cloned.
    long weight = requireNonNull(ownWeights.get(function));
    for (Global callee : requireNonNull(callees.get(function))) {
      weight += isLight(callee) ? weight(callee) : 0;
    }
    weights.put(function, weight);
    return weight;
  }

  private boolean isLight(Global function) {
    return weight(function) <= (long) threshold * (allocates(function) ? ALLOCATOR_FACTOR : 1);
  }

  /** Whether the function can return the result of an allocation. */
  private boolean allocates(Global function) {
    Primitive primitive = models.of(function.symbol());
    if (primitive != null || !function.hasBody()) {
      return primitive != null
          && (primitive.role() == Role.ALLOCATE || primitive.role() == Role.REALLOCATE);
    }
    Boolean known = allocators.putIfAbsent(function, false);
    if (known != null) {
      return known;
    }
    Body body = function.body();
    boolean found =
        Shapes.results(body)
            .flatMap(result -> Shapes.roots(body, result))
            .anyMatch(root -> isAllocation(function, root));
    allocators.put(function, found);
    return found;
  }

  private boolean isAllocation(Global function, int root) {
    Body body = function.body();
    Global callee =
        body.op(root) == Op.CALL && body.isPointer(root) ? directCallee(function, root) : null;
    return callee != null && allocates(callee);
  }

  /**
   * Whether a call from {@code caller} gets its own copy of the callee; charges the budget if so.
   */
  public boolean clones(Instance caller, Call call) {
    budgets.requireTime();
    Global callee = call.callee();
    // The estimate cannot count calls through pointers, so only a program with room to spare clones
    // them.
    boolean affordable =
        budgets.permits(Budget.CLONE_WEIGHT, budget > 0)
            && (call.resolution() == Call.Resolution.DIRECT || threshold == THRESHOLDS[0]);
    boolean essential =
        (requireNonNull(ownWeights.get(callee)) <= PLAIN_ALLOCATOR
                && (allocates(callee) || Vtables.constructsBase(call)))
            || (call.resolution() == Call.Resolution.DIRECT
                && (wrapsSpawn(callee) || (call.kind() == Call.Kind.SPAWN && caller.parent != null))
                && startsFunction(caller, call));
    if (!((essential && budgets.permits(Budget.ESSENTIAL_CLONES, budget > -overdraft))
            || (affordable && isLight(callee)))
        || !budgets.allows(Budget.CLONE_DEPTH, caller.depth + 1L)) {
      return false;
    }
    for (Instance at = caller; at != null; at = at.parent) {
      if (at.function.equals(callee)) {
        return false;
      }
    }
    budget -= requireNonNull(ownWeights.get(callee));
    return true;
  }

  /** Whether a function starts a thread, itself or in a callee that it passes a parameter to. */
  private boolean wrapsSpawn(Global function) {
    Primitive primitive = models.of(function.symbol());
    if (primitive != null || !function.hasBody()) {
      return primitive != null && primitive.role() == Role.SPAWN;
    }
    Boolean known = spawners.putIfAbsent(function, false);
    if (known != null) {
      return known;
    }
    Body body = function.body();
    boolean found = false;
    for (int value = body.start(0); value < body.size() && !found; value++) {
      Global callee = body.op(value) == Op.CALL ? directCallee(function, value) : null;
      int call = value;
      found =
          callee != null
              && (!callee.hasBody()
                  || IntStream.range(1, body.operandCount(call))
                      .anyMatch(i -> body.op(body.operand(call, i)) == Op.PARAMETER))
              && wrapsSpawn(callee);
    }
    spawners.put(function, found);
    return found;
  }

  /**
   * Whether a call names a function, or is made on behalf of one that did. Each kind of thread
   * needs its own handle.
   */
  private boolean startsFunction(Instance caller, Call call) {
    Body body = call.site().body();
    return IntStream.range(0, call.arguments())
            .map(call::argument)
            .anyMatch(
                value ->
                    value >= 0
                        && body.op(value) == Op.SYMBOL
                        && call.caller().resolve(body.immediate(value)).isFunction())
        || (caller.parent != null
            && caller.call != null
            && wrapsSpawn(caller.function)
            && startsFunction(caller.parent, caller.call));
  }
}
