package dev.unknot.evidence.execution.code;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Behaviour;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Range;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tells the functions that are cheaper to run than to skip, and those that have no effects. */
public final class Callees {
  private static final int HEAVY = 1 << 20;

  /** The instructions of a function with its callees, and what they read if they change nothing. */
  private record Measure(int weight, boolean loops, @Nullable BitSet reads) {}

  private static final Measure UNKNOWN = new Measure(HEAVY, true, null);

  private final Code code;
  private final Map<Global, Measure> measures = new HashMap<>();
  private final Map<Global, Access> reads = new HashMap<>();

  Callees(Code code) {
    this.code = code;
  }

  public boolean isLight(Global function) {
    Measure measure = measure(function, 0);
    return !measure.loops && measure.weight <= Budget.LIGHT_CALLEE.size();
  }

  /**
   * All that a function's result depends on besides its arguments, or null if it may have effects.
   */
  public @Nullable Access reads(Global function) {
    BitSet regions = measure(function, 0).reads;
    return regions == null
        ? null
        : reads.computeIfAbsent(
            function, unused -> new Access(regions.stream().toArray(), true, Range.ALL));
  }

  private Measure measure(Global function, int depth) {
    Measure known = measures.putIfAbsent(function, UNKNOWN);
    if (known == null) {
      known =
          depth > Budget.OPENED_DEPTH.size() || function.body().size() > Budget.PURE_CALLEE.size()
              ? UNKNOWN
              : scan(function, depth);
      measures.put(function, known);
    }
    return known;
  }

  private Measure scan(Global function, int depth) {
    Body body = function.body();
    int weight = body.size() - body.start(0);
    boolean loops =
        IntStream.range(0, body.blocks())
            .anyMatch(
                block -> Arrays.stream(body.successors(block)).anyMatch(next -> next <= block));
    boolean pure = true;
    BitSet read = new BitSet();
    for (int value = body.start(0);
        value < body.size() && weight <= Budget.PURE_CALLEE.size();
        value++) {
      Op op = body.op(value);
      Call call = op == Op.CALL ? code.memory().calls().only(new Site(function, value)) : null;
      if (call != null && call.entersBody()) {
        Measure inner = measure(call.callee(), depth + 1);
        weight += inner.weight;
        loops |= inner.loops;
        pure &= inner.reads != null;
        read.or(Objects.requireNonNullElse(inner.reads, read));
      } else if (op == Op.CALL) {
        pure &=
            body.op(value + 1) == Op.UNREACHABLE
                || (call != null && call.behaviour().effects() == Behaviour.Effects.NONE);
      } else if (op.compareTo(Op.LOAD) >= 0 && op.compareTo(Op.FILL) <= 0) {
        pure &=
            !body.isVolatile(value)
                && (op == Op.LOAD
                    || body.op(Shapes.root(body, body.operand(value, 0))) == Op.ALLOCA);
      }
    }
    for (int value = body.start(0);
        pure && weight <= Budget.PURE_CALLEE.size() && value < body.size();
        value++) {
      if (body.op(value) == Op.LOAD
          && body.op(Shapes.root(body, body.operand(value, 0))) != Op.ALLOCA) {
        Arrays.stream(code.routine(function).at(body.operand(value, 0)).regions())
            .forEach(read::set);
      }
    }
    return weight > Budget.PURE_CALLEE.size()
        ? UNKNOWN
        : new Measure(weight, loops, pure ? read : null);
  }
}
