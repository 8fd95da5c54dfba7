package dev.unknot.symbolic.smt;

import com.microsoft.z3.BoolExpr;

/** Puts the conditions of one question in Z3's terms. */
interface Encoding {
  BoolExpr of(Constraint constraint);

  /** What holds of the values that were encoded, on any path. */
  BoolExpr[] axioms();
}
