package dev.unknot.evidence.execution.machine;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.execution.code.Access;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.state.Cell;
import dev.unknot.evidence.execution.state.Datum;
import dev.unknot.evidence.execution.state.Machine;
import dev.unknot.evidence.execution.state.Round;
import dev.unknot.evidence.execution.state.Scope;
import dev.unknot.evidence.execution.state.Search;
import dev.unknot.evidence.execution.state.Source;
import dev.unknot.evidence.execution.state.ThreadVariable;
import dev.unknot.evidence.execution.state.Write;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Type;
import dev.unknot.pointer.Writes;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.smt.Exprs;
import dev.unknot.symbolic.term.Range;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs the instructions that compute values and touch memory. */
final class Values {

  private final Code code;
  private final Machine machine;
  private final Exprs exprs;
  private final Search search;

  Values(Code code, Machine machine, Search search) {
    this.code = code;
    this.machine = machine;
    this.search = search;
    exprs = machine.exprs;
  }

  Datum get(int value) {
    Datum known = machine.activation.register(value);
    if (known != null) {
      return known;
    }
    // A jump to a cleanup handler passes over instructions that come before it in the code.
    return value < machine.body().start(0)
        ? machine.fix(value, evaluate(value, operands(value)))
        : Datum.fixed(unknown(value));
  }

  Datum operand(int index) {
    return get(machine.body().operand(machine.next, index));
  }

  /**
   * The value at a position of a call's arguments, or one that is not known if it has none there.
   */
  Datum argument(Call call, int position) {
    return call.argument(position) < 0
        ? Datum.fixed(unknown(machine.next))
        : get(call.argument(position));
  }

  private List<Datum> operands(int value) {
    Body body = machine.body();
    Datum[] operands = new Datum[body.operandCount(value)];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = get(body.operand(value, i));
    }
    return Arrays.asList(operands);
  }

  Expr unknown(int value) {
    return unknown(value, Source.Origin.STATE, machine.activation.routine.values(value));
  }

  Expr unknown(int value, Source.Origin origin, Range range) {
    return exprs.symbol(
        new Source(origin, machine.scope, machine.activation.routine.site(value)), range);
  }

  /** Gives the next instruction its result, and moves on. */
  boolean define(Expr result, List<Datum> sources) {
    machine.set(
        machine.next,
        result.size() > Budget.VALUE_SIZE.size() ? unknown(machine.next) : result,
        sources);
    machine.next++;
    return true;
  }

  boolean compute() {
    List<Datum> operands = operands(machine.next);
    return switch (machine.body().op(machine.next)) {
      case LOAD -> dereference(operands.get(0)) && load(operands.get(0));
      case STORE ->
          dereference(operands.get(0))
              && store(Write.Kind.VALUE, machine.body().immediate(machine.next), operands);
      case ATOMIC -> store(Write.Kind.UNKNOWN, machine.body().immediate(machine.next), operands);
      case COPY, FILL -> {
        Range length = machine.condition.range(operands.get(2).value);
        boolean copies = machine.body().op(machine.next) == Op.COPY;
        yield store(
            !operands.get(2).value.isConstant()
                ? Write.Kind.UNKNOWN
                : copies ? Write.Kind.COPY : Write.Kind.FILL,
            length.isSingle() ? length.min() : Cell.REST,
            operands);
      }
      default -> define(evaluate(machine.next, operands), operands);
    };
  }

  private Expr evaluate(int value, List<Datum> operands) {
    Body body = machine.body();
    Op op = body.op(value);
    if (operands.isEmpty()) {
      return switch (op) {
        case CONSTANT -> exprs.constant(body.immediate(value));
        case SYMBOL -> global(machine.activation.routine.function.resolve(body.immediate(value)));
        case ALLOCA ->
            exprs.object(machine.source(Source.Origin.STATE), machine.scope.owner(), false);
        default -> unknown(value);
      };
    }
    Expr first = operands.get(0).value;
    int bits = body.bits(body.operand(value, 0));
    if (op == Op.OFFSET || op == Op.INDEX) {
      return op == Op.OFFSET
          ? exprs.plus(first, body.immediate(value))
          : element(value, first, operands.get(1).value);
    }
    if (op == Op.AGGREGATE) {
      return aggregate(value, operands);
    }
    if (bits == 0 || body.bits(value) == 0 || !(op.isCast() || op.isBinary())) {
      return unknown(value);
    }
    return op.isCast()
        ? exprs.cast(op, bits, body.bits(value), first)
        : binary(value, bits, first, operands.get(1).value);
  }

  private Expr global(Global global) {
    Scope thread = machine.activation.thread;
    return global.symbol().is(Symbol.Trait.THREAD_LOCAL)
        ? exprs.object(new ThreadVariable(global, thread), Expr.SHARED, false)
        : exprs.global(global);
  }

  private Expr element(int value, Expr array, Expr index) {
    long stride = machine.body().immediate(value);
    Expr offset = exprs.scale(index, stride);
    if (!offset.isConstant()
        && machine.body().hint(value) instanceof Type.Array type
        && type.size() > stride) {
      machine.heap.confine(
          offset.base(), Range.between(0, type.size() - stride).shift(-offset.offset()));
    }
    // An index that is added to null makes no object of the index.
    return exprs.add(array, offset);
  }

  private Expr binary(int value, int bits, Expr left, Expr right) {
    Body body = machine.body();
    Op op = body.op(value);
    boolean member =
        body.isPointer(body.operand(value, 0))
            && right.isConstant()
            && right.number() == 0
            && (left.offset() > 0 || left.base().is(Op.ADD));
    if (member && (op == Op.EQ || op == Op.NE)) {
      return exprs.constant(op == Op.NE ? 1 : 0);
    }
    Expr byKey =
        op == Op.SUB || (op.isComparison() && op != Op.EQ && op != Op.NE)
            ? compareKeys(op, left, right)
            : null;
    return byKey != null ? byKey : exprs.apply(op, bits, left, right);
  }

  /** Orders two objects by a field that never changes. It is taken to be an id, unique to each. */
  @Nullable Expr compareKeys(Op op, Expr left, Expr right) {
    Cell one = machine.heap.cellOf(left.is(Op.ZEXT) ? left.left() : left);
    Cell other = machine.heap.cellOf(right.is(Op.ZEXT) ? right.left() : right);
    return one == null || other == null
        ? null
        : compareKeys(op, one.address(), one.access(), other.address(), other.access());
  }

  @Nullable Expr compareKeys(Op op, Expr first, Access one, Expr second, Access other) {
    Writes writes = code.memory().writes();
    boolean keys =
        one.isField()
            && other.isField()
            && one.sharesRegion(other)
            && !one.any(writes::isLate)
            && !one.any(writes::isUniform);
    return keys ? exprs.apply(op, Long.SIZE, exprs.key(first), exprs.key(second)) : null;
  }

  private Expr aggregate(int value, List<Datum> operands) {
    long member = machine.body().immediate(value);
    Expr whole = operands.get(0).value;
    if (member == Op.ALL_MEMBERS && operands.size() == 2) {
      return exprs.pair(whole, operands.get(1).value);
    }
    if (member != 1 && member != 2) {
      return unknown(value);
    }
    if (operands.size() == 1) {
      return member(whole, member, machine.body().bits(value));
    }
    Expr other = member(whole, 3 - member, 0);
    return member == 1
        ? exprs.pair(operands.get(1).value, other)
        : exprs.pair(other, operands.get(1).value);
  }

  private Expr member(Expr whole, long member, int bits) {
    return !whole.is(Expr.Kind.PAIR)
        ? exprs.lookup(member, whole, bits, Range.ofWidth(bits))
        : member == 1 ? whole.left() : whole.right();
  }

  /** A path that goes through a null pointer ends there. */
  boolean dereference(Datum address) {
    Expr root = address.value.root();
    return search.assume(
        address, root, root.isConstant() ? Range.between(0, 4095).complement() : Range.NONZERO);
  }

  private boolean load(Datum address) {
    Routine routine = machine.activation.routine;
    int load = machine.next;
    Access access = routine.at(routine.body.operand(load, 0));
    Range range = routine.values(load);
    Cell cell =
        new Cell(
            address.value,
            routine.body.immediate(load),
            routine.body.bits(load),
            access,
            range.meets(access.values()) ? range.intersect(access.values()) : range);
    boolean again =
        routine.body.isVolatile(load) || (machine.round != null && machine.round.count() > 0);
    if (again && routine.polls(load) && !isLoopVariable(cell)) {
      return define(unknown(load, Source.Origin.OTHER_THREAD, range), List.of());
    }
    Datum read = machine.read(cell, address);
    return define(read.value, List.of(read));
  }

  /** Whether a cell is on the stack and the running loop writes it, rather than waits for it. */
  private boolean isLoopVariable(Cell cell) {
    Round round = machine.round;
    return round != null
        && cell.stackObject() != null
        && !machine.body().isVolatile(machine.next)
        && cell.access().isIn(code.writtenInLoop(machine.activation.routine, round.header()));
  }

  private boolean store(Write.Kind kind, long bytes, List<Datum> operands) {
    Body body = machine.body();
    int address = body.operand(machine.next, 0);
    int stored = body.operand(machine.next, 1);
    Op made = body.op(body.op(stored).isCast() ? body.operand(stored, 0) : stored);
    Access access =
        kind == Write.Kind.VALUE || body.op(machine.next) == Op.ATOMIC
            ? machine.activation.routine.at(address)
            : Access.UNKNOWN;
    Cell cell =
        new Cell(
            operands.get(0).value,
            bytes,
            body.bits(stored),
            access,
            Range.ofWidth(body.bits(stored)));
    Op root = body.op(Shapes.root(body, address));
    boolean moves = root == Op.PHI || isIndexed(body, address);
    Datum aim =
        !moves && (root == Op.ALLOCA || root == Op.SYMBOL)
            ? null
            : machine.event(cell.address(), List.of(operands.get(0)));
    boolean computed =
        (made.isBinary() && !made.isComparison()) || made == Op.OFFSET || made == Op.INDEX;
    machine.memory =
        new Write.Store(
            kind,
            cell,
            cell.root(),
            machine.event(operands.get(1).value, operands),
            aim,
            computed,
            moves,
            machine.source(Source.Origin.STATE),
            machine.memory);
    if (body.op(machine.next) == Op.ATOMIC) {
      return define(unknown(machine.next), List.of());
    }
    machine.next++;
    return true;
  }

  private static boolean isIndexed(Body body, int address) {
    return body.op(address) == Op.INDEX
        || (body.op(address) == Op.OFFSET && isIndexed(body, body.operand(address, 0)));
  }

  /** A write that no instruction of the program spells out. */
  void write(Write.Kind kind, Cell cell, Expr value, Datum from) {
    machine.memory =
        new Write.Store(
            kind,
            cell,
            cell.root(),
            machine.event(value, List.of(from)),
            null,
            false,
            false,
            machine.source(Source.Origin.STATE),
            machine.memory);
  }
}
