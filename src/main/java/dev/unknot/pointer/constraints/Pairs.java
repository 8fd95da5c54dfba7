package dev.unknot.pointer.constraints;

import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;
import java.util.BitSet;

/** Keeps apart the two members of a small struct that a function returns in registers. */
public record Pairs(InclusionSolver solver, Constraints constraints) {
  private static final int MEMBERS = 2;
  private static final int RESULT = -1;

  public static boolean isPair(Body body, int value) {
    return body.bits(value) == 0 && body.isPointer(value);
  }

  /** Whether an instruction takes one of the first two members out of an aggregate. */
  static boolean extracts(Body body, int value) {
    return body.op(value) == Op.AGGREGATE
        && body.operandCount(value) == 1
        && body.immediate(value) > 0
        && body.immediate(value) <= MEMBERS;
  }

  void extract(Instance instance, int value) {
    Body body = instance.function.body();
    feed(
        instance,
        body.operand(value, 0),
        (int) body.immediate(value),
        constraints.node(instance, value),
        new BitSet());
  }

  void giveBack(Instance instance, int pair) {
    for (int member = 1; member <= MEMBERS; member++) {
      feed(instance, pair, member, instance.member(RESULT, member), new BitSet());
    }
  }

  public void receive(Instance caller, int call, Instance callee) {
    for (int member = 1; member <= MEMBERS; member++) {
      solver.flow(callee.member(RESULT, member), caller.member(call, member));
    }
  }

  private void feed(Instance instance, int pair, int member, Node target, BitSet merged) {
    Body body = instance.function.body();
    Op op = body.op(pair);
    if (op == Op.AGGREGATE && body.operandCount(pair) == 2 && body.immediate(pair) > 0) {
      if (body.immediate(pair) == member) {
        whole(instance, body.operand(pair, 1), target);
      } else {
        feed(instance, body.operand(pair, 0), member, target, merged);
      }
    } else if (op == Op.AGGREGATE
        && body.immediate(pair) == Op.ALL_MEMBERS
        && member <= body.operandCount(pair)) {
      whole(instance, body.operand(pair, member - 1), target);
    } else if (op == Op.PHI) {
      boolean first = !merged.get(pair);
      merged.set(pair);
      for (int i = 0; first && i < body.operandCount(pair); i++) {
        feed(instance, body.operand(pair, i), member, target, merged);
      }
    } else if (op == Op.CALL && isPair(body, pair)) {
      solver.flow(instance.member(pair, member), target);
      // Unseen code says only that the result as a whole is not tracked.
      solver.watch(
          constraints.node(instance, pair),
          id -> {
            if (id == InclusionSolver.OPEN) {
              solver.add(target, id);
            }
          });
    } else {
      whole(instance, pair, target);
    }
  }

  private void whole(Instance instance, int value, Node target) {
    if (Constraints.carriesAddress(instance.function.body(), value)) {
      solver.flow(constraints.node(instance, value), target);
    }
  }
}
