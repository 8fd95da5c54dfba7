package dev.unknot.tools.mutation.site;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The part of a function that can run, given those of its parameters that are constant. It leaves
 * out branches that constants rule out, and exception handlers, since nothing may ever throw.
 */
public final class LiveCode {
  private final Global function;
  private final Map<Integer, Long> constants;
  private final BitSet live;

  LiveCode(Global function, Map<Integer, Long> constants) {
    this.function = function;
    this.constants = constants;
    live = from(function.body().start(0), value -> false);
  }

  /** The function that a call names, or null if it calls through a pointer. */
  static @Nullable Global callee(Site call) {
    int target = call.body().operand(call.value(), 0);
    return call.body().op(target) == Op.SYMBOL
        ? call.function().resolve(call.body().immediate(target))
        : null;
  }

  public Global function() {
    return function;
  }

  Map<Integer, Long> constants() {
    return constants;
  }

  public BitSet instructions() {
    return (BitSet) live.clone();
  }

  List<Site> calls() {
    return calls(live);
  }

  List<Site> calls(BitSet among) {
    return among.stream()
        .filter(value -> function.body().op(value) == Op.CALL)
        .mapToObj(value -> new Site(function, value))
        .toList();
  }

  public boolean returns(BitSet among) {
    return among.stream().anyMatch(value -> function.body().op(value) == Op.RETURN);
  }

  /** The instructions that paths from {@code start} reach, up to and including each stop. */
  BitSet from(int start, IntPredicate stop) {
    Body body = function.body();
    BitSet seen = new BitSet();
    Deque<Integer> work = new ArrayDeque<>(List.of(start));
    while (!work.isEmpty()) {
      int value = work.pop();
      if (seen.get(value)) {
        continue;
      }
      seen.set(value);
      if (stop.test(value)) {
        continue;
      }
      int block = body.blockOf(value);
      if (value < body.terminator(block)) {
        work.push(value + 1);
      } else {
        Arrays.stream(successors(body, block)).forEach(next -> work.push(body.start(next)));
      }
    }
    return seen;
  }

  /** The constant arguments of a call, by position. */
  Map<Integer, Long> arguments(Site call) {
    Map<Integer, Long> known = new HashMap<>();
    for (int i = 1; i < call.body().operandCount(call.value()); i++) {
      Long value = evaluate(Expression.of(function, call.body().operand(call.value(), i)));
      if (value != null) {
        known.put(i - 1, value);
      }
    }
    return known;
  }

  private int[] successors(Body body, int block) {
    int end = body.terminator(block);
    int[] all = body.successors(block);
    Op op = body.op(end);
    if (op == Op.INVOKE) {
      return new int[] {all[0]};
    }
    Long tested =
        op == Op.BRANCH || op == Op.SWITCH
            ? evaluate(Expression.of(function, body.operand(end, 0)))
            : null;
    if (tested == null) {
      return all;
    } else if (op == Op.BRANCH) {
      return new int[] {all[tested != 0 ? 0 : 1]};
    }
    int taken =
        IntStream.range(1, all.length)
            .filter(i -> body.immediate(body.operand(end, i)) == tested)
            .findFirst()
            .orElse(0);
    return new int[] {all[taken]};
  }

  private @Nullable Long evaluate(Expression expression) {
    Op op = expression.op();
    if (op == Op.CONSTANT) {
      return expression.immediate();
    } else if (op == Op.PARAMETER) {
      return constants.get((int) expression.immediate());
    } else if (!op.isCast() && !op.isBinary()) {
      return null;
    }
    Long left = evaluate(expression.operands().get(0));
    if (op.isCast()) {
      // Flags are what matters, and every cast keeps 0 and 1 but the sign extension of one bit.
      boolean widensBit = op == Op.SEXT && expression.operands().get(0).bits() == 1;
      return left != null && (left == 0 || (left == 1 && !widensBit)) ? left : null;
    }
    Long right = evaluate(expression.operands().get(1));
    return left == null || right == null ? null : fold(op, left, right);
  }

  private static @Nullable Long fold(Op op, long left, long right) {
    return switch (op) {
      case AND -> left & right;
      case OR -> left | right;
      case XOR -> left ^ right;
      case EQ -> left == right ? 1L : 0L;
      case NE -> left != right ? 1L : 0L;
      case SLT -> left < right ? 1L : 0L;
      case SLE -> left <= right ? 1L : 0L;
      case ULT -> Long.compareUnsigned(left, right) < 0 ? 1L : 0L;
      case ULE -> Long.compareUnsigned(left, right) <= 0 ? 1L : 0L;
      default -> null;
    };
  }
}
