package dev.unknot.symbolic.smt;

import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.IntExpr;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * The condition under which one {@link Activation} reaches each block. Loops are cut at their back
 * edges: the values in a loop are those of its last round, and what its header receives is free.
 */
final class Reachability {
  private final Formula formula;
  private final Activation frame;
  private final Body body;
  private final Int2ObjectMap<BoolExpr> reached = new Int2ObjectOpenHashMap<>();

  Reachability(Formula formula, Activation frame) {
    this.formula = formula;
    this.frame = frame;
    body = frame.function.body();
  }

  private ControlFlow flow() {
    return formula.terms.memory().shapes().flow(frame.function);
  }

  void require(Route.Waypoint waypoint) {
    formula.assume(block(waypoint.site().block()));
    for (Facts.Fact fact : waypoint.facts().list()) {
      formula.assume(formula.within(frame.value(fact.term()), fact.range()));
    }
    for (Route.Switch condition : waypoint.switches()) {
      BoolExpr on = valueAt(condition, waypoint.site().value());
      formula.assume(condition.expected() ? on : formula.z3.mkNot(on));
    }
  }

  private BoolExpr valueAt(Route.Switch condition, int instruction) {
    Map<Integer, Route.Toggle> toggles = new TreeMap<>(condition.toggles());
    for (int toggle : condition.toggles().keySet()) {
      int block = body.blockOf(toggle);
      for (int header = 0; header <= block; header++) {
        if (flow().inLoop(header, block)) {
          // Earlier rounds may have left it either way. No call is the last of a block, so the key
          // is free.
          toggles.put(body.start(header) - 1, Route.Toggle.EITHER);
        }
      }
    }
    BoolExpr on = formula.z3.mkFalse();
    for (Map.Entry<Integer, Route.Toggle> toggle : toggles.entrySet()) {
      if (toggle.getKey() < instruction) {
        BoolExpr value =
            toggle.getValue() == Route.Toggle.EITHER
                ? formula.within(formula.fresh(1), Range.ONE)
                : formula.z3.mkBool(toggle.getValue() == Route.Toggle.ON);
        int block = body.blockOf(toggle.getKey() + 1);
        if (block == body.blockOf(instruction)
            || flow().mayPrecede(body.start(block), instruction)) {
          on = (BoolExpr) formula.z3.mkITE(block(block), value, on);
        }
      }
    }
    return on;
  }

  private BoolExpr block(int block) {
    BoolExpr known = reached.get(block);
    if (known == null) {
      known =
          block == 0
              ? formula.z3.mkTrue()
              : followsDominator(block)
                  ? block(flow().dominator(block))
                  : formula.z3.mkOr(
                      Arrays.stream(body.predecessors(block))
                          .filter(from -> from < block)
                          .mapToObj(from -> edge(from, block))
                          .toArray(BoolExpr[]::new));
      reached.put(block, known);
    }
    return known;
  }

  /**
   * Whether no branch between a block's dominator and the block can avoid it, or can be relied on.
   */
  private boolean followsDominator(int block) {
    if (body.predecessors(block).length == 1) {
      return false;
    }
    int dominator = flow().dominator(block);
    if (flow().isHeader(block)) {
      // A loop that can also be entered in its middle need not have come through any edge here.
      return flow().region(block).stream()
          .anyMatch(other -> other > block && !flow().dominates(block, other));
    }
    BitSet region = (BitSet) flow().region(block).clone();
    region.set(dominator);
    return region.stream()
        .allMatch(
            from ->
                Arrays.stream(body.successors(from)).allMatch(to -> to == block || region.get(to)));
  }

  private BoolExpr edge(int from, int to) {
    int last = body.terminator(from);
    int[] successors = body.successors(from);
    if (Arrays.stream(successors).allMatch(successor -> successor == to)) {
      return block(from);
    }
    BoolExpr taken;
    if (body.op(last) == Op.BRANCH) {
      taken =
          formula.within(
              frame.value(body.operand(last, 0)), successors[0] == to ? Range.ONE : Range.ZERO);
    } else if (body.op(last) == Op.SWITCH) {
      Range values = successors[0] == to ? Range.ALL : Range.between(1, 0);
      for (int i = 1; i < successors.length; i++) {
        Range label = Range.of(body.immediate(body.operand(last, i)));
        values = successors[i] == to ? values.union(label) : values.intersect(label.complement());
      }
      taken = formula.within(frame.value(body.operand(last, 0)), values);
    } else {
      taken =
          formula.z3.mkEq(
              formula.variable(frame.name("goes" + from, from), Long.SIZE), formula.number(to));
    }
    return formula.z3.mkAnd(block(from), taken);
  }

  /** The value that a block receives, given the value from each predecessor. */
  IntExpr merge(int block, IntFunction<IntExpr> incoming) {
    int[] predecessors = body.predecessors(block);
    IntExpr value = incoming.apply(predecessors[0]);
    for (int i = 1; i < predecessors.length; i++) {
      value = formula.choose(edge(predecessors[i], block), incoming.apply(predecessors[i]), value);
    }
    return value;
  }
}
