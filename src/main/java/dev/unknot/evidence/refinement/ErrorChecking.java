package dev.unknot.evidence.refinement;

import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.term.Arithmetic;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads what code does when an error-checking mutex answers that the thread holds it already. */
final class ErrorChecking {
  /** EDEADLK on Linux. */
  private static final long SELF_DEADLOCK = 35;

  private ErrorChecking() {}

  /**
   * Whether the failure is noticed and survived.
   *
   * @param chain the calls down to the lock primitive, outermost first
   */
  static boolean handlesSelfDeadlock(List<Call> chain, Paths paths) {
    long result = SELF_DEADLOCK;
    for (int i = chain.size() - 1; i >= 0; i--) {
      Site site = chain.get(i).site();
      Body body = site.body();
      Map<Integer, Long> known = new HashMap<>(Map.of(site.value(), result));
      boolean tested = false;
      BitSet visited = new BitSet();
      int block = site.block();
      for (int value = site.value() + 1; ; value++) {
        Op op = body.op(value);
        if (op == Op.CALL && paths.neverReturns(new Site(site.function(), value))) {
          return false;
        }
        if (value < body.terminator(block)) {
          evaluate(body, value, known);
          continue;
        }
        Long decided = body.operandCount(value) == 0 ? null : known.get(body.operand(value, 0));
        if (op == Op.RETURN && decided != null && !tested) {
          result = decided;
          break;
        }
        int next = successor(body, block, decided);
        if (op == Op.UNREACHABLE || next < 0 || visited.get(next)) {
          return op != Op.UNREACHABLE && tested;
        }
        tested |= decided != null;
        visited.set(next);
        block = next;
        value = body.start(next) - 1;
      }
    }
    return false;
  }

  private static void evaluate(Body body, int value, Map<Integer, Long> known) {
    Op op = body.op(value);
    Long left = op.isBinary() || op.isCast() ? known.get(body.operand(value, 0)) : null;
    if (left != null && op.isCast()) {
      known.put(value, left);
    } else if (left != null && body.op(body.operand(value, 1)) == Op.CONSTANT) {
      Arithmetic.fold(
              op, left, body.immediate(body.operand(value, 1)), body.bits(body.operand(value, 0)))
          .ifPresent(folded -> known.put(value, folded));
    }
  }

  /** The block that the failure leads to, or -1 where that depends on something else. */
  private static int successor(Body body, int block, @Nullable Long decided) {
    int last = body.terminator(block);
    int[] successors = body.successors(block);
    if (body.op(last) == Op.JUMP || body.op(last) == Op.INVOKE) {
      return successors[0];
    } else if (decided == null || successors.length == 0) {
      return -1;
    } else if (body.op(last) == Op.BRANCH) {
      return successors[decided != 0 ? 0 : 1];
    }
    return IntStream.range(1, successors.length)
        .filter(i -> body.immediate(body.operand(last, i)) == decided)
        .map(i -> successors[i])
        .findFirst()
        .orElse(successors[0]);
  }
}
