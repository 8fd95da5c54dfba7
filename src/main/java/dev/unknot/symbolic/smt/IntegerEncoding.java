package dev.unknot.symbolic.smt;

import static java.util.Objects.requireNonNull;

import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.Context;
import com.microsoft.z3.IntExpr;
import com.microsoft.z3.Sort;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Range;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Values as Z3's mathematical integers. Bit-vectors would also cover overflow, but spend the whole
 * resource limit on ordering two 64-bit addresses.
 */
final class IntegerEncoding implements Encoding {
  /** Objects lie this far apart, above every function and every integer that a program names. */
  private static final long OBJECT_SPACING = 1L << 36;

  private static final long OBJECTS = 1L << 60;
  private static final int MAX_MASK_RUNS = 4;
  private static final int MAX_SHIFT = 48;

  private final Context z3;
  private final Map<Expr, IntExpr> encoded = new HashMap<>();
  private final Map<Object, String> functions = new HashMap<>();
  private final List<BoolExpr> axioms = new ArrayList<>();

  IntegerEncoding(Context z3) {
    this.z3 = z3;
  }

  @Override
  public BoolExpr[] axioms() {
    return axioms.toArray(new BoolExpr[0]);
  }

  @Override
  public BoolExpr of(Constraint constraint) {
    return within(of(constraint.subject), constraint.range);
  }

  private IntExpr of(Expr value) {
    IntExpr known = encoded.get(value);
    if (known == null) {
      known = value.bounds.isSingle() ? number(value.bounds.min()) : encode(value);
      encoded.put(value, known);
      if (value.isUnknown() && !value.bounds.equals(Range.ALL)) {
        axioms.add(within(known, value.bounds));
      }
    }
    return known;
  }

  private IntExpr encode(Expr value) {
    return switch (value.kind) {
      case CONSTANT, SYMBOL -> z3.mkIntConst("v" + value.id);
      case OBJECT -> object(value);
      case LOOKUP -> function(List.of(requireNonNull(value.name), value.number), of(value.left()));
      case KEY -> {
        IntExpr key = function("key", of(value.left()));
        axioms.add(z3.mkEq(function("keyed", key), of(value.left())));
        yield key;
      }
      case PAIR -> function("pair", of(value.left()), of(value.right()));
      case WITHIN -> truth(within(of(value.left()), value.range()));
      case OPERATION -> operation(value, of(value.left()), (int) value.number);
    };
  }

  /** The linker may order objects either way. */
  private IntExpr object(Expr object) {
    if (object.number != Expr.SHARED) {
      return z3.mkIntConst("v" + object.id);
    }
    long distance = (object.id + 1L) * OBJECT_SPACING;
    IntExpr address =
        choose(
            z3.mkBoolConst("descending"), number(OBJECTS - distance), number(OBJECTS + distance));
    return object.bounds.contains(0)
        ? choose(z3.mkBoolConst("fails" + object.id), number(0), address)
        : address;
  }

  private IntExpr operation(Expr value, IntExpr left, int bits) {
    if (value.op.isCast()) {
      return value.is(Op.ZEXT)
          ? unsigned(left, bits)
          : choose(within(left, value.bounds), left, opaque(value, left));
    }
    IntExpr right = of(value.right());
    IntExpr linear =
        switch (value.op) {
          case OFFSET, ADD -> add(left, right);
          case SUB -> add(left, scale(right, -1));
          default ->
              bits == 1
                  ? logical(value.op, left, right)
                  : value.right().isConstant()
                      ? byConstant(value.op, left, value.right().number, bits)
                      : null;
        };
    if (linear != null) {
      return linear;
    }
    IntExpr result = opaque(value, left, right);
    if (value.is(Op.UREM) || value.is(Op.SREM)) {
      axioms.add(
          z3.mkImplies(
              z3.mkAnd(z3.mkNot(isNegative(left)), z3.mkGt(right, number(0))),
              z3.mkAnd(
                  z3.mkNot(isNegative(result)),
                  z3.mkLt(result, right),
                  z3.mkImplies(z3.mkLt(left, right), z3.mkEq(result, left)),
                  z3.mkImplies(z3.mkEq(left, right), z3.mkEq(result, number(0))))));
    }
    return result;
  }

  /** What is not linear is only known to be a function. */
  private IntExpr opaque(Expr value, IntExpr... operands) {
    IntExpr result = function(List.of(value.op, value.number), operands);
    axioms.add(within(result, value.bounds));
    return result;
  }

  private @Nullable IntExpr logical(Op op, IntExpr left, IntExpr right) {
    BoolExpr first = within(left, Range.ONE);
    BoolExpr second = within(right, Range.ONE);
    return op == Op.AND
        ? truth(z3.mkAnd(first, second))
        : op == Op.OR
            ? truth(z3.mkOr(first, second))
            : op == Op.XOR ? truth(z3.mkXor(first, second)) : null;
  }

  private @Nullable IntExpr byConstant(Op op, IntExpr value, long constant, int bits) {
    boolean shifts = constant >= 0 && constant <= MAX_SHIFT;
    return switch (op) {
      case MUL -> scale(value, constant);
      case SHL -> shifts && constant < bits / 2 ? scale(value, 1L << constant) : null;
      case LSHR, ASHR ->
          shifts ? divide(op == Op.LSHR ? unsigned(value, bits) : value, 1L << constant) : null;
      case UDIV -> constant > 0 ? divide(unsigned(value, bits), constant) : null;
      case UREM -> constant > 0 ? z3.mkMod(unsigned(value, bits), number(constant)) : null;
      case SDIV, SREM -> {
        IntExpr magnitude = choose(isNegative(value), scale(value, -1), value);
        IntExpr result =
            constant <= 0
                ? null
                : op == Op.SDIV
                    ? divide(magnitude, constant)
                    : z3.mkMod(magnitude, number(constant));
        yield result == null ? null : choose(isNegative(value), scale(result, -1), result);
      }
      default -> {
        IntExpr common = mask(value, constant);
        yield common == null || op == Op.AND
            ? common
            : add(add(value, number(constant)), scale(common, op == Op.OR ? -1 : -2));
      }
    };
  }

  /** The sum of each run of bits that a mask keeps. */
  private @Nullable IntExpr mask(IntExpr value, long mask) {
    if (mask < 0) {
      IntExpr cleared = mask(value, ~mask);
      return cleared == null ? null : add(value, scale(cleared, -1));
    } else if (mask >> MAX_SHIFT != 0 || Long.bitCount(mask & ~(mask << 1)) > MAX_MASK_RUNS) {
      return null;
    }
    IntExpr sum = number(0);
    for (long rest = mask; rest != 0; ) {
      long lowest = Long.lowestOneBit(rest);
      long above = Long.lowestOneBit(rest + lowest);
      sum =
          add(sum, add(z3.mkMod(value, number(above)), scale(z3.mkMod(value, number(lowest)), -1)));
      rest &= -above;
    }
    return sum;
  }

  private IntExpr function(Object name, IntExpr... arguments) {
    Sort[] domain = new Sort[arguments.length];
    Arrays.fill(domain, z3.getIntSort());
    return (IntExpr)
        z3.mkApp(
            z3.mkFuncDecl(
                functions.computeIfAbsent(name, unused -> "f" + functions.size()),
                domain,
                z3.getIntSort()),
            arguments);
  }

  private IntExpr number(long value) {
    return z3.mkInt(value);
  }

  private IntExpr choose(BoolExpr condition, IntExpr then, IntExpr otherwise) {
    return (IntExpr) z3.mkITE(condition, then, otherwise);
  }

  private IntExpr truth(BoolExpr condition) {
    return choose(condition, number(1), number(0));
  }

  private IntExpr add(IntExpr left, IntExpr right) {
    return (IntExpr) z3.mkAdd(new IntExpr[] {left, right});
  }

  private IntExpr scale(IntExpr value, long factor) {
    return (IntExpr) z3.mkMul(new IntExpr[] {value, number(factor)});
  }

  private IntExpr divide(IntExpr value, long divisor) {
    return (IntExpr) z3.mkDiv(value, number(divisor));
  }

  private BoolExpr isNegative(IntExpr value) {
    return z3.mkLt(value, number(0));
  }

  private IntExpr unsigned(IntExpr value, int bits) {
    return choose(
        isNegative(value), add(value, z3.mkInt(BigInteger.ONE.shiftLeft(bits).toString())), value);
  }

  private BoolExpr within(IntExpr value, Range range) {
    long[] bounds = range.bounds();
    if (range.complement().isSingle()) {
      return z3.mkNot(z3.mkEq(value, number(range.complement().min())));
    }
    BoolExpr[] intervals = new BoolExpr[bounds.length / 2];
    for (int i = 0; i < intervals.length; i++) {
      long low = bounds[2 * i];
      long high = bounds[2 * i + 1];
      intervals[i] =
          low == high
              ? z3.mkEq(value, number(low))
              : z3.mkAnd(
                  low == Long.MIN_VALUE ? z3.mkTrue() : z3.mkGe(value, number(low)),
                  high == Long.MAX_VALUE ? z3.mkTrue() : z3.mkLe(value, number(high)));
    }
    return intervals.length == 1 ? intervals[0] : z3.mkOr(intervals);
  }
}
