package dev.unknot.evidence.execution.code;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.symbolic.term.Range;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Finds memory that the program's own habits keep to some values. A count is only stepped and set
 * to natural numbers, and a link, which some code points at its own object, is never set to null.
 * If no code asks whether the one is negative or the other null, they are taken not to be.
 */
final class Habits {
  private final Memory memory;
  private final BitSet stepped = new BitSet();
  private final BitSet notCounts = new BitSet();
  private final BitSet linked = new BitSet();
  private final BitSet notLinks = new BitSet();

  Habits(Memory memory) {
    this.memory = memory;
    for (List<Global> component : memory.calls().components()) {
      memory.budgets().requireTime();
      component.forEach(this::scan);
    }
  }

  Range valuesOf(int region) {
    return stepped.get(region) && !notCounts.get(region)
        ? Range.NATURAL
        : linked.get(region) && !notLinks.get(region) ? Range.NONZERO : Range.ALL;
  }

  private void scan(Global function) {
    Body body = function.body();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      if (op == Op.STORE || op == Op.ATOMIC || op == Op.CALL) {
        int stored = op == Op.STORE ? body.operand(value, 1) : value;
        boolean steps = steps(body, stored);
        boolean links =
            op == Op.STORE
                && body.isPointer(stored)
                && Shapes.root(body, stored) == Shapes.root(body, body.operand(value, 0));
        for (int region : memory.writes().at(new Site(function, value))) {
          if (!isConstant(body, stored, Range.NATURAL)) {
            (steps ? stepped : notCounts).set(region);
          }
          if (links) {
            linked.set(region);
          } else if (op != Op.STORE
              || Shapes.roots(body, stored).anyMatch(root -> body.op(root) == Op.CONSTANT)) {
            notLinks.set(region);
          }
        }
      } else if (op.isComparison()) {
        noteTest(function, body.operand(value, 0), body.operand(value, 1), op == Op.SLT);
        noteTest(function, body.operand(value, 1), body.operand(value, 0), op == Op.SLE);
      }
    }
  }

  private void noteTest(Global function, int load, int limit, boolean belowZero) {
    Body body = function.body();
    boolean pointer = body.isPointer(load);
    if (body.op(load) == Op.LOAD
        && isConstant(body, limit, Range.between(Long.MIN_VALUE, belowZero || pointer ? 0 : -1))) {
      Arrays.stream(memory.writes().regions(new Site(function, body.operand(load, 0)), false))
          .forEach((pointer ? notLinks : notCounts)::set);
    }
  }

  private static boolean steps(Body body, int stored) {
    return (body.op(stored) == Op.ADD || body.op(stored) == Op.SUB)
        && body.op(body.operand(stored, 0)) == Op.LOAD
        && isConstant(body, body.operand(stored, 1), Range.between(-1, 1));
  }

  private static boolean isConstant(Body body, int value, Range range) {
    return body.op(value) == Op.CONSTANT && range.contains(body.immediate(value));
  }
}
