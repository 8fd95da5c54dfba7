package dev.unknot.ir;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.ir.type.Struct;
import java.util.EnumSet;
import java.util.Set;

/** Checks the promises that the Javadoc of {@link Body}, {@link Op} and {@link Struct} makes. */
public final class WellFormed {
  private static final Set<Op> CONSTANT_OPS =
      EnumSet.of(Op.CONSTANT, Op.SYMBOL, Op.UNKNOWN, Op.OFFSET, Op.INDEX, Op.AGGREGATE);
  private static final Set<Op> TERMINATORS = EnumSet.range(Op.JUMP, Op.UNREACHABLE);

  private final Unit unit;
  private final Symbol symbol;
  private final Body body;

  private WellFormed(Unit unit, Symbol symbol) {
    this.unit = unit;
    this.symbol = symbol;
    body = symbol.body();
  }

  /** Returns the unit, or throws if it breaks a promise. */
  public static Unit check(Unit unit) {
    for (Struct struct : unit.structs()) {
      assertThat(struct.members().stream().map(Struct.Member::offset)).isSorted();
    }
    for (Symbol symbol : unit.symbols()) {
      assertThat(symbol.initializer().stream().map(Symbol.Datum::offset)).isSorted();
      if (symbol.body() != null) {
        new WellFormed(unit, symbol).checkBody();
      }
    }
    return unit;
  }

  private void checkBody() {
    for (int value = 0; value < body.size(); value++) {
      checkValue(value, body.op(value), body.blockOf(value));
    }
    for (int block = 0; block < body.blocks(); block++) {
      int last = body.terminator(block);
      int[] from = body.predecessors(block);
      int targets = body.successors(block).length;
      require(block == 0 || from[0] < block, last, "reverse post-order");
      require(
          switch (body.op(last)) {
            case JUMP -> targets > 0;
            case BRANCH -> targets == 2 && body.bits(body.operand(last, 0)) == 1;
            case INVOKE -> targets == 2 && body.op(last - 1) == Op.CALL;
            case SWITCH -> targets == body.operandCount(last);
            default -> targets == 0;
          },
          last,
          "successors that suit the terminator");
    }
  }

  private void checkValue(int value, Op op, int block) {
    require((op == Op.PARAMETER) == (value < body.parameters()), value, "parameters first");
    if (block < 0) {
      require(op == Op.PARAMETER || CONSTANT_OPS.contains(op), value, "a constant");
    } else {
      require(TERMINATORS.contains(op) == (value == body.terminator(block)), value, "one end");
    }
    if (op == Op.PHI) {
      require(value == body.start(block) || body.op(value - 1) == Op.PHI, value, "phis first");
      require(body.operandCount(value) == body.predecessors(block).length, value, "phi operands");
    } else {
      for (int i = 0; i < body.operandCount(value); i++) {
        require(body.operand(value, i) < value, value, "operands before users");
      }
    }
    if (op.isBinary()) {
      int bits = body.bits(body.operand(value, 0));
      require(bits > 0 && bits == body.bits(body.operand(value, 1)), value, "one operand width");
      require(body.bits(value) == (op.isComparison() ? 1 : bits), value, "the result's width");
    }
    require(op != Op.SYMBOL || body.immediate(value) < unit.symbols().size(), value, "a symbol");
  }

  private void require(boolean holds, int value, String what) {
    if (!holds) {
      throw new AssertionError("%" + value + " lacks " + what + "\n" + Printer.print(unit, symbol));
    }
  }
}
