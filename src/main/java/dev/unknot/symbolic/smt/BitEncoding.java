package dev.unknot.symbolic.smt;

import com.microsoft.z3.BitVecExpr;
import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.Context;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Arithmetic;
import dev.unknot.symbolic.term.Range;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Values as Z3's vectors of 64 bits, for conditions on masks and shifts, which are slow as
 * integers.
 */
final class BitEncoding implements Encoding {
  private final Context z3;
  private final Map<Expr, BitVecExpr> encoded = new HashMap<>();
  private final List<BoolExpr> axioms = new ArrayList<>();

  BitEncoding(Context z3) {
    this.z3 = z3;
  }

  /** Whether a value is made by bitwise operations, casts and constant offsets alone. */
  static boolean covers(Expr value) {
    return switch (value.kind) {
      case CONSTANT, SYMBOL, LOOKUP -> true;
      case WITHIN -> covers(value.left());
      case OPERATION ->
          (value.op.isCast() || value.is(Op.OFFSET))
              ? covers(value.left())
              : (isBitwise(value.op) && covers(value.left()) && covers(value.right()));
      default -> false;
    };
  }

  /** Whether a value that it covers has a mask or a shift in it. */
  static boolean isNeededFor(Expr value) {
    return (value.is(Expr.Kind.OPERATION) || value.is(Expr.Kind.WITHIN))
        && ((isBitwise(value.op) && value.number > 1) || isNeededFor(value.left()));
  }

  private static boolean isBitwise(Op op) {
    return op == Op.AND
        || op == Op.OR
        || op == Op.XOR
        || op == Op.SHL
        || op == Op.LSHR
        || op == Op.ASHR;
  }

  @Override
  public BoolExpr[] axioms() {
    return axioms.toArray(new BoolExpr[0]);
  }

  @Override
  public BoolExpr of(Constraint constraint) {
    return within(of(constraint.subject), constraint.range);
  }

  private BitVecExpr of(Expr value) {
    BitVecExpr known = encoded.get(value);
    if (known == null) {
      known = value.bounds.isSingle() ? number(value.bounds.min()) : encode(value);
      encoded.put(value, known);
      if (value.isUnknown()) {
        axioms.add(within(known, value.bounds));
      }
    }
    return known;
  }

  private BitVecExpr encode(Expr value) {
    if (value.isUnknown()) {
      return z3.mkBVConst("b" + value.id, Long.SIZE);
    }
    BitVecExpr left = of(value.left());
    if (value.is(Expr.Kind.WITHIN)) {
      return (BitVecExpr) z3.mkITE(within(left, value.range()), number(1), number(0));
    }
    int bits = value.number == 0 ? Long.SIZE : (int) value.number;
    return switch (value.op) {
      case ZEXT -> unsigned(left, bits);
      case OFFSET -> z3.mkBVAdd(left, of(value.right()));
      case AND -> z3.mkBVAND(left, of(value.right()));
      case OR -> z3.mkBVOR(left, of(value.right()));
      case XOR -> z3.mkBVXOR(left, of(value.right()));
      case SHL -> signed(z3.mkBVSHL(left, of(value.right())), bits);
      case LSHR -> signed(z3.mkBVLSHR(unsigned(left, bits), of(value.right())), bits);
      case ASHR -> z3.mkBVASHR(left, of(value.right()));
      default -> signed(left, bits);
    };
  }

  private BitVecExpr signed(BitVecExpr value, int bits) {
    return bits == 1
        ? unsigned(value, 1)
        : bits >= Long.SIZE
            ? value
            : z3.mkSignExt(Long.SIZE - bits, z3.mkExtract(bits - 1, 0, value));
  }

  private BitVecExpr unsigned(BitVecExpr value, int bits) {
    return z3.mkBVAND(value, number(Arithmetic.unsigned(-1, bits)));
  }

  private BitVecExpr number(long value) {
    return z3.mkBV(value, Long.SIZE);
  }

  private BoolExpr within(BitVecExpr value, Range range) {
    long[] bounds = range.bounds();
    return z3.mkOr(
        IntStream.range(0, bounds.length / 2)
            .mapToObj(
                i ->
                    z3.mkAnd(
                        z3.mkBVSGE(value, number(bounds[2 * i])),
                        z3.mkBVSLE(value, number(bounds[2 * i + 1]))))
            .toArray(BoolExpr[]::new));
  }
}
