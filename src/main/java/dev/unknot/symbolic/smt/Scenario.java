package dev.unknot.symbolic.smt;

import dev.unknot.symbolic.term.Term;
import java.util.List;

/** Routes that are to run together, and what must hold between their addresses. */
public record Scenario(List<Route> routes, List<Relation> relations) {
  /** A term of the function at one waypoint of one route. */
  public record Operand(int route, int waypoint, Term term) {}

  /** That {@code left} stands in a relation to {@code right}. */
  public record Relation(Operand left, Kind kind, Operand right) {}

  /** How two addresses relate. */
  public enum Kind {
    SAME,
    DIFFERENT,
    /** The left is the higher address. */
    ABOVE,
    /** The operands are integers, not addresses, and differ. */
    OTHER_NUMBER
  }
}
