package dev.unknot.symbolic.smt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.budget.Budgets;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Arithmetic;
import dev.unknot.symbolic.term.Range;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The solver against the machine's own arithmetic, over every value of a byte. */
class SolverTest {
  private static final List<Op> OPS = List.of(Op.AND, Op.OR, Op.XOR, Op.SHL, Op.LSHR, Op.ASHR);

  @Test
  void masksAndShiftsAreRefutedExactlyWhenNoValueFits() {
    Random random = new Random(1);
    int refuted = 0;
    try (Solver solver = new Solver(new Budgets(() -> false))) {
      for (int trial = 0; trial < 150; trial++) {
        Exprs exprs = new Exprs();
        PathCondition path = new PathCondition();
        Expr unknown = exprs.symbol("x", Range.ofWidth(Byte.SIZE));
        LongPredicate fits = x -> true;
        boolean possible = true;
        for (int test = 0; test < 4; test++) {
          Expr value = unknown;
          LongUnaryOperator computed = x -> x;
          for (Op op : List.of(OPS.get(random.nextInt(OPS.size())), Op.AND)) {
            long operand = OPS.indexOf(op) < 3 ? (byte) random.nextInt() : random.nextInt(4);
            value = exprs.apply(op, Byte.SIZE, value, exprs.constant(operand));
            computed =
                computed.andThen(x -> Arithmetic.fold(op, x, operand, Byte.SIZE).orElseThrow());
          }
          Range wanted = random.nextBoolean() ? Range.ZERO : Range.NONZERO;
          LongUnaryOperator whole = computed;
          fits = fits.and(x -> wanted.contains(whole.applyAsLong(x)));
          possible = possible && path.assume(value, wanted);
        }
        possible = possible && solver.check(path, Set.of()).conflict().isEmpty();
        assertThat(possible)
            .as("trial %d", trial)
            .isEqualTo(LongStream.rangeClosed(Byte.MIN_VALUE, Byte.MAX_VALUE).anyMatch(fits));
        refuted += possible ? 0 : 1;
      }
      assertThat(solver.queries()).isPositive();
    }
    assertThat(refuted).isBetween(15, 135);
  }
}
