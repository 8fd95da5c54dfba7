package dev.unknot.bounds.linear;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Variable;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.symbolic.term.Term;
import java.util.BitSet;
import java.util.stream.Stream;

/**
 * Tells which values are unsigned. The IR does not say, and keeps large unsigned constants as
 * negative ones.
 */
public final class Signs {
  private Signs() {}

  static boolean isUnsigned(Type type) {
    return type instanceof Type.Scalar scalar
        && (scalar.name().contains("unsigned") || scalar.name().matches("_Bool|bool"));
  }

  private static Stream<Type> types(Term term) {
    return term.is(Term.Kind.PARAMETER) || term.is(Term.Kind.VALUE)
        ? term.owner().body().variables().stream()
            .filter(variable -> variable.value() == term.number() && !variable.inMemory())
            .map(Variable::type)
        : Stream.empty();
  }

  /** Whether the source declares a parameter, variable or field as unsigned. */
  public static boolean isUnsigned(Term term, Layouts layouts) {
    View view = term.is(Term.Kind.LOAD) ? term.part(0).view() : null;
    return view != null
        ? isUnsigned(layouts.leaf(view))
        : types(term).findFirst().filter(Signs::isUnsigned).isPresent();
  }

  static boolean isSigned(Term term) {
    return (term.is(Op.ADD) || term.is(Op.SUB))
        ? isSigned(term.part(0))
        : types(term).anyMatch(type -> type instanceof Type.Scalar && !isUnsigned(type));
  }

  /**
   * The values of a function that are declared unsigned, or that flow into an unsigned operation.
   */
  public static BitSet unsignedValues(Global function) {
    Body body = function.body();
    BitSet unsigned = new BitSet();
    body.variables().stream()
        .filter(variable -> !variable.inMemory() && isUnsigned(variable.type()))
        .forEach(variable -> unsigned.set(variable.value()));
    for (int before = -1; before < unsigned.cardinality(); ) {
      before = unsigned.cardinality();
      for (int value = body.size() - 1; value >= body.start(0); value--) {
        int operands =
            switch (body.op(value)) {
              case ULT, ULE, UDIV, UREM, LSHR, ZEXT -> body.operandCount(value);
              case RETURN -> isUnsigned(function.symbol().type()) ? body.operandCount(value) : 0;
              case PHI, SELECT -> unsigned.get(value) ? body.operandCount(value) : 0;
              case ADD, SUB -> unsigned.get(value) ? 1 : 0;
              default -> 0;
            };
        for (int i = 0; i < operands; i++) {
          unsigned.set(body.operand(value, i));
        }
      }
    }
    return unsigned;
  }
}
