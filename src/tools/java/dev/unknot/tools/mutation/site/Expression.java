package dev.unknot.tools.mutation.site;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * How a function computes a value, as a tree that compares by structure. Two loads of one address
 * are taken to be equal. An {@code UNKNOWN} leaf stands for the value numbered by its immediate.
 */
public record Expression(
    Op op, long immediate, int bits, @Nullable Global global, List<Expression> operands) {
  /** Deeper trees are cut off, because shared operands make them grow exponentially. */
  private static final int MAX_DEPTH = 8;

  public static Expression of(Global function, int value) {
    return of(function, value, MAX_DEPTH);
  }

  private static Expression of(Global function, int value, int depth) {
    Body body = function.body();
    Op op = body.op(value);
    long immediate = body.immediate(value);
    int bits = body.bits(value);
    if (op == Op.SYMBOL) {
      return new Expression(op, 0, bits, function.resolve(immediate), List.of());
    } else if (op == Op.PARAMETER || op == Op.CONSTANT) {
      return new Expression(op, immediate, bits, null, List.of());
    }
    boolean computed =
        op == Op.OFFSET || op == Op.INDEX || op == Op.LOAD || op.isBinary() || op.isCast();
    if (!computed || depth == 0) {
      return new Expression(Op.UNKNOWN, value, bits, null, List.of());
    }
    List<Expression> operands = new ArrayList<>();
    for (int i = 0; i < body.operandCount(value); i++) {
      operands.add(of(function, body.operand(value, i), depth - 1));
    }
    return new Expression(op, immediate, bits, null, List.of()).with(operands);
  }

  /** An argument of a call, or null if the call has too few. */
  static @Nullable Expression argument(Site call, long position) {
    return position < 0 || position + 1 >= call.body().operandCount(call.value())
        ? null
        : of(call.function(), call.body().operand(call.value(), (int) position + 1));
  }

  private Expression with(List<Expression> parts) {
    if (op != Op.OFFSET) {
      return new Expression(op, immediate, bits, global, List.copyOf(parts));
    }
    Expression base = parts.get(0).base();
    long sum = immediate + parts.get(0).offset();
    return sum == 0 ? base : new Expression(op, sum, bits, null, List.of(base));
  }

  /** This address without its final constant {@link #offset}. */
  public Expression base() {
    return op == Op.OFFSET ? operands.get(0) : this;
  }

  public long offset() {
    return op == Op.OFFSET ? immediate : 0;
  }

  /** The pointer to the object that this address lies in. */
  Expression root() {
    return op == Op.OFFSET || op == Op.INDEX ? operands.get(0).root() : this;
  }

  /** Whether the first operand is an address. */
  public boolean isAccess() {
    return op == Op.OFFSET || op == Op.INDEX || op == Op.LOAD;
  }

  /** Whether this address is, or is found through, a constant such as null. */
  boolean startsAtConstant() {
    return op == Op.CONSTANT || (isAccess() && operands.get(0).startsAtConstant());
  }

  boolean contains(Predicate<Expression> test) {
    return test.test(this) || operands.stream().anyMatch(part -> part.contains(test));
  }

  boolean contains(Op wanted) {
    return contains(part -> part.op == wanted);
  }

  /** A callee's expression in the terms of a call, or null if only the callee can compute it. */
  @Nullable Expression at(Site call) {
    if (op == Op.PARAMETER) {
      return argument(call, immediate);
    } else if (op == Op.UNKNOWN) {
      return null;
    }
    List<Expression> parts = new ArrayList<>();
    for (Expression operand : operands) {
      Expression part = operand.at(call);
      if (part == null) {
        return null;
      }
      parts.add(part);
    }
    return with(parts);
  }

  /** Replaces each load of one of the cells by what the cell holds. */
  Expression reading(Map<Expression, Expression> cells) {
    Expression stored = op == Op.LOAD ? cells.get(operands.get(0)) : null;
    return stored != null
        ? stored
        : with(operands.stream().map(part -> part.reading(cells)).toList());
  }
}
