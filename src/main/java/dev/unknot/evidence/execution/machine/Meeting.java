package dev.unknot.evidence.execution.machine;

import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Hold;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Search;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.smt.Exprs;
import dev.unknot.symbolic.smt.Solver;
import dev.unknot.symbolic.term.Range;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the threads' paths as each reaches its goal, and checks that they can all be there
 * together.
 */
final class Meeting {
  /** A call of Z3 takes about as long as this many instructions. */
  private static final int SOLVER_COST = 1500;

  private final Machine machine;
  private final Search search;
  private final Solver solver;
  private final List<Relation> relations;
  private boolean undecided;
  private boolean usedKeys;

  Meeting(Machine machine, Search search, Solver solver, List<Relation> relations) {
    this.machine = machine;
    this.search = search;
    this.solver = solver;
    this.relations = relations;
  }

  boolean hasRelations() {
    return !relations.isEmpty();
  }

  boolean isUndecided() {
    return undecided;
  }

  boolean usedKeys() {
    return usedKeys;
  }

  /** Ends the running thread's path, and tells whether it fits with those before it. */
  boolean add(@Nullable Datum subject, @Nullable Hold hold) {
    int thread = machine.thread();
    Map<Object, Expr> own = new HashMap<>();
    for (Relation.Operand operand :
        relations.stream()
            .flatMap(relation -> Stream.of(relation.left(), relation.right()))
            .filter(operand -> operand.thread() == thread)
            .distinct()
            .toList()) {
      Datum datum =
          switch (operand.part()) {
            case SUBJECT, ELEMENT -> subject;
            case HELD -> hold == null ? null : Datum.fixed(hold.address());
            case VALUE -> machine.activation.at(operand.level()).register((int) operand.number());
          };
      if (datum != null) {
        search.relyOn(datum);
        boolean address = operand.part() != Relation.Part.VALUE;
        if (address && !isInBounds(datum, datum.value.base())) {
          return false;
        }
        Expr value =
            operand.part() == Relation.Part.ELEMENT
                ? machine.exprs.subtract(datum.value, datum.value.root())
                : datum.value;
        own.put(operand, address ? machine.exprs.plus(value, operand.number()) : value);
      }
    }
    machine.ends =
        Stream.concat(
                machine.ends.stream(),
                Stream.of(
                    new Machine.End(
                        own, hold, machine.memory, machine.start, machine.history, machine.exit)))
            .toList();
    return relations.stream()
            .filter(
                relation -> Math.max(relation.left().thread(), relation.right().thread()) == thread)
            .allMatch(this::holds)
        && isPossible();
  }

  /** An index stays within its array, which also rules out rings that close only by overflow. */
  private boolean isInBounds(Datum address, Expr part) {
    return !part.is(Op.ADD)
        || (search.assume(address, part.right(), machine.heap.extent(part.right()))
            && isInBounds(address, part.left()));
  }

  private @Nullable Expr value(Relation.Operand operand) {
    return machine.ends.get(operand.thread()).values().get(operand);
  }

  private boolean holds(Relation relation) {
    Expr left = value(relation.left());
    Expr right = value(relation.right());
    if (left == null || right == null) {
      return true;
    }
    Exprs exprs = machine.exprs;
    return switch (relation.kind()) {
      case SAME ->
          require(exprs.equal(left, right))
              && (relation.right().part() != Relation.Part.HELD || isOneSlot(left, right));
      case DIFFERENT -> require(exprs.not(exprs.equal(left, right)));
      case ABOVE -> require(exprs.apply(Op.SLT, Long.SIZE, /* left= */ right, /* right= */ left));
    };
  }

  private boolean require(Expr truth) {
    return search.assume(Datum.fixed(truth), truth, Range.ONE);
  }

  /**
   * A table of objects holds each once, so its index is an id. A table of bare locks may repeat
   * them.
   */
  private boolean isOneSlot(Expr wanted, Expr held) {
    Cell one = machine.heap.cellOf(wanted.root());
    Cell other = machine.heap.cellOf(held.root());
    Hold hold = machine.ends.get(machine.thread() - 1).hold();
    boolean owned =
        hold != null
            && hold.name().ids().stream().allMatch(id -> id.family() instanceof LockClass.InField);
    return !owned
        || one == null
        || other == null
        || one.root() != other.root()
        || !(one.address().base().is(Op.ADD) || other.address().base().is(Op.ADD))
        || require(machine.exprs.equal(one.address(), other.address()));
  }

  private boolean isPossible() {
    Set<Expr> related = new LinkedHashSet<>();
    machine.ends.forEach(
        end -> end.values().values().forEach(value -> value.collect(related, true)));
    related.removeIf(unknown -> unknown.name() instanceof Global);
    long asked = solver.queries();
    Solver.Answer answer = solver.check(machine.condition, related);
    search.spend(machine.condition.size() + (int) (solver.queries() - asked) * SOLVER_COST);
    undecided = !answer.decided();
    usedKeys |= answer.restsOnKeys();
    return answer.conflict().isEmpty() || search.refute(answer.conflict());
  }
}
