package dev.unknot.concurrency.thread;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Tells whether the place where a spawn stores its handle is the only place where that is kept. */
record Handles(Terms terms, Set<Global> spawning) {
  /** Whether an address is the same each time, as that of a plain local variable or global is. */
  boolean isFixed(@Nullable Term address) {
    Term base = address == null ? null : address.base();
    return base != null
        && (base.is(Term.Kind.GLOBAL)
            || (base.is(Term.Kind.VALUE)
                && base.owner().body().op((int) base.number()) == Op.ALLOCA
                && !isCopied(base.site())));
  }

  /**
   * Whether what a local variable holds is stored elsewhere, as a handle is when it is moved into a
   * container.
   */
  boolean isCopied(Site variable) {
    Body body = variable.body();
    IntPredicate reads =
        value ->
            body.op(value) == Op.LOAD
                && Shapes.root(body, body.operand(value, 0)) == variable.value();
    for (int value = variable.value(); value < body.size(); value++) {
      Op op = body.op(value);
      Call call =
          op == Op.CALL ? terms.memory().calls().only(new Site(variable.function(), value)) : null;
      for (int i = 1;
          i < body.operandCount(value)
              && (op == Op.STORE || op == Op.COPY || (call != null && call.entersBody()));
          i++) {
        int operand = body.operand(value, i);
        if (reads.test(operand)
            || (op != Op.STORE
                && Shapes.root(body, operand) == variable.value()
                && (call == null || !spawning.contains(call.callee())))) {
          return true;
        }
      }
    }
    return false;
  }
}
