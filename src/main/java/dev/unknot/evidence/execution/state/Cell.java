package dev.unknot.evidence.execution.state;

import dev.unknot.evidence.execution.code.Access;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.term.Range;
import org.jspecify.annotations.Nullable;

/**
 * Some bytes of memory that a path reads or writes.
 *
 * @param bytes {@link #REST} if it is not known where they end
 * @param values all that they can hold
 */
public record Cell(Expr address, long bytes, int bits, Access access, Range values) {
  public static final long REST = 1L << 40;

  public Expr root() {
    return address.root();
  }

  /** The variable that it is part of, if that is a global which all threads share. */
  public @Nullable Global global() {
    return root().name() instanceof Global global ? global : null;
  }

  /** The variable that it is part of, if each thread has its own. */
  public @Nullable ThreadVariable threadVariable() {
    return root().name() instanceof ThreadVariable variable ? variable : null;
  }

  /** The instruction that made its object, if that is on the stack. */
  public @Nullable Site stackObject() {
    return root().is(Expr.Kind.OBJECT)
            && root().name() instanceof Source source
            && source.site().body().op(source.site().value()) == Op.ALLOCA
        ? source.site()
        : null;
  }

  public Cell at(Expr other) {
    return new Cell(other, bytes, bits, access, values);
  }
}
