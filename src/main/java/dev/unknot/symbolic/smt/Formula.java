package dev.unknot.symbolic.smt;

import com.microsoft.z3.BoolExpr;
import com.microsoft.z3.Context;
import com.microsoft.z3.IntExpr;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The Z3 formula of one {@link Scenario}, and what its routes share: globals, objects and keys.
 * Values are mathematical integers in their signed reading. Bit-vectors would also cover overflow,
 * but spend the whole resource limit on ordering two 64-bit addresses.
 */
final class Formula {
  /** Objects lie this far apart, above every function and every integer that a program names. */
  private static final long OBJECT_SPACING = 1L << 36;

  private static final long OBJECTS = 1L << 60;

  final Context z3;
  final Terms terms;
  private final List<BoolExpr> assertions = new ArrayList<>();
  private final Map<String, IntExpr> objects = new HashMap<>();
  private boolean comparesKeys;
  private int freshNames;

  Formula(Context z3, Terms terms) {
    this.z3 = z3;
    this.terms = terms;
  }

  BoolExpr[] of(Scenario scenario) {
    List<List<Activation>> frames = new ArrayList<>();
    for (Route route : scenario.routes()) {
      List<Activation> own = new ArrayList<>();
      Activation frame =
          Activation.root(
              this, route.waypoints().get(0).site().function(), frames.size(), route.unique());
      for (Route.Waypoint waypoint : route.waypoints()) {
        own.add(frame);
        frame.blocks.require(waypoint);
        frame = waypoint.call() == null ? frame : frame.callee(waypoint.call());
      }
      frames.add(own);
    }
    for (Scenario.Relation relation : scenario.relations()) {
      IntExpr left = operand(frames, relation.left(), relation.kind());
      IntExpr right = operand(frames, relation.right(), relation.kind());
      assume(
          switch (relation.kind()) {
            case SAME -> z3.mkEq(left, right);
            case DIFFERENT, OTHER_NUMBER -> z3.mkNot(z3.mkEq(left, right));
            case ABOVE -> z3.mkGt(left, right);
          });
      if (relation.kind() == Scenario.Kind.SAME
          && relation.left().route() != relation.right().route()) {
        assumeOneSlot(slot(frames, relation.left()), slot(frames, relation.right()));
      }
    }
    return assertions.toArray(new BoolExpr[0]);
  }

  private static Activation.@Nullable Slot slot(
      List<List<Activation>> frames, Scenario.Operand operand) {
    return frames.get(operand.route()).get(operand.waypoint()).slot(operand.term());
  }

  /** A table of objects holds each once, so its index is an id. */
  private void assumeOneSlot(Activation.@Nullable Slot first, Activation.@Nullable Slot second) {
    if (first != null && second != null) {
      assume(
          z3.mkImplies(
              z3.mkEq(first.table(), second.table()), z3.mkEq(first.address(), second.address())));
    }
  }

  private static IntExpr operand(
      List<List<Activation>> frames, Scenario.Operand operand, Scenario.Kind kind) {
    Activation frame = frames.get(operand.route()).get(operand.waypoint());
    return kind == Scenario.Kind.OTHER_NUMBER
        ? frame.value(operand.term())
        : frame.address(operand.term());
  }

  void assume(BoolExpr assertion) {
    assertions.add(assertion);
  }

  IntExpr number(long value) {
    return z3.mkInt(value);
  }

  /**
   * The address of an object that differs from every other. The linker may order them either way.
   */
  IntExpr object(String name) {
    long distance = (objects.size() + 1) * OBJECT_SPACING;
    return objects.computeIfAbsent(
        name,
        unused ->
            choose(
                z3.mkBoolConst("descending"),
                number(OBJECTS - distance),
                number(OBJECTS + distance)));
  }

  IntExpr variable(String name, int bits) {
    return bits == 1 ? truth(z3.mkBoolConst(name)) : z3.mkIntConst(name);
  }

  IntExpr fresh(int bits) {
    return variable("fresh " + freshNames++, bits);
  }

  /** A value that depends on the arguments and on nothing else, such as what an address holds. */
  IntExpr function(String name, int bits, IntExpr... arguments) {
    com.microsoft.z3.Sort[] domain = new com.microsoft.z3.Sort[arguments.length];
    Arrays.fill(domain, z3.getIntSort());
    return bits == 1
        ? truth((BoolExpr) z3.mkApp(z3.mkFuncDecl(name, domain, z3.getBoolSort()), arguments))
        : (IntExpr) z3.mkApp(z3.mkFuncDecl(name + " " + bits, domain, z3.getIntSort()), arguments);
  }

  IntExpr choose(BoolExpr condition, IntExpr then, IntExpr otherwise) {
    return (IntExpr) z3.mkITE(condition, then, otherwise);
  }

  private IntExpr truth(BoolExpr condition) {
    return choose(condition, number(1), number(0));
  }

  IntExpr add(IntExpr left, IntExpr right) {
    return (IntExpr) z3.mkAdd(new IntExpr[] {left, right});
  }

  IntExpr scale(IntExpr value, long factor) {
    return (IntExpr) z3.mkMul(new IntExpr[] {value, number(factor)});
  }

  private BoolExpr isNegative(IntExpr value) {
    return z3.mkLt(value, number(0));
  }

  private IntExpr unsigned(IntExpr value, int bits) {
    return bits == 1
        ? value
        : choose(
            isNegative(value),
            add(value, z3.mkInt(java.math.BigInteger.ONE.shiftLeft(bits).toString())),
            value);
  }

  IntExpr cast(Op op, IntExpr value, int from, int to) {
    if (op != Op.TRUNC) {
      return op == Op.ZEXT ? unsigned(value, from) : from == 1 ? scale(value, -1) : value;
    }
    Range fitting = to == 1 ? Range.TRUTH : Range.between(-(1L << (to - 1)), (1L << (to - 1)) - 1);
    return choose(within(value, fitting), value, function("TRUNC", to, value));
  }

  /**
   * An operation on operands of the given width. What is not linear is only known to be a function.
   */
  IntExpr apply(Op op, IntExpr left, IntExpr right, int bits) {
    OptionalLong constant =
        right instanceof com.microsoft.z3.IntNum numeral
            ? OptionalLong.of(numeral.getInt64())
            : OptionalLong.empty();
    IntExpr linear =
        switch (op) {
          case ADD -> add(left, right);
          case SUB -> add(left, scale(right, -1));
          case EQ -> truth(z3.mkEq(left, right));
          case SLT -> truth(z3.mkLt(left, right));
          case ULT -> truth(z3.mkLt(unsigned(left, bits), unsigned(right, bits)));
          default ->
              bits == 1
                  ? logical(op, left, right)
                  : constant.isPresent() ? byConstant(op, left, constant.getAsLong(), bits) : null;
        };
    if (linear != null) {
      return linear;
    }
    IntExpr result = function(op.name(), bits, left, right);
    if (op == Op.UREM || op == Op.SREM) {
      BoolExpr natural = z3.mkAnd(z3.mkNot(isNegative(left)), z3.mkGt(right, number(0)));
      assume(
          z3.mkImplies(
              natural,
              z3.mkAnd(
                  z3.mkNot(isNegative(result)),
                  z3.mkLt(result, right),
                  z3.mkImplies(z3.mkLt(left, right), z3.mkEq(result, left)),
                  z3.mkImplies(z3.mkEq(left, right), z3.mkEq(result, number(0))))));
    }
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
    boolean small = constant > 0 && constant <= 1 << 16;
    IntExpr magnitude = choose(isNegative(value), scale(value, -1), value);
    return switch (op) {
      case MUL -> scale(value, constant);
      case SHL -> constant >= 0 && constant < 16 ? scale(value, 1L << constant) : null;
      case UREM -> small ? z3.mkMod(unsigned(value, bits), number(constant)) : null;
      case SREM ->
          small
              ? choose(
                  isNegative(value),
                  scale(z3.mkMod(magnitude, number(constant)), -1),
                  z3.mkMod(magnitude, number(constant)))
              : null;
      case AND ->
          small && Long.bitCount(constant + 1) == 1 ? z3.mkMod(value, number(constant + 1)) : null;
      default -> null;
    };
  }

  BoolExpr within(IntExpr value, Range range) {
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

  void noteKeyComparison() {
    comparesKeys = true;
  }

  boolean comparesKeys() {
    return comparesKeys;
  }
}
