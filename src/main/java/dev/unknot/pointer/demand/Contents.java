package dev.unknot.pointer.demand;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.Vtables;
import dev.unknot.pointer.solver.Closures;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Says what a cell holds: what the writes that are aimed at its very object put there. */
final class Contents {
  private record Cell(Address address, @Nullable View view) {}

  private final Memory memory;
  private final Layouts layouts;
  private final DemandSolver solver;
  private final ObjectTypes types;
  private final Writers writers;
  private final Tracer tracer;
  private final Map<Cell, Question> cells = new HashMap<>();

  Contents(Memory memory, DemandSolver solver, ObjectTypes types, Writers writers, Tracer tracer) {
    this.memory = memory;
    this.solver = solver;
    this.types = types;
    this.writers = writers;
    this.tracer = tracer;
    layouts = memory.layouts();
  }

  /** Makes what an address holds part of an answer. */
  void read(Question asked, Address address, @Nullable View view) {
    if (address.function() == null && address.offset() >= 0) {
      Field field = layouts.field(view);
      View seen =
          address.isAny()
              ? types.viewOf(address)
              : field == null ? view : new View(field.owner().type(), field.member().offset());
      solver.include(
          asked,
          cells.computeIfAbsent(
              new Cell(address, seen), cell -> new Question(held -> fill(held, cell))));
    }
  }

  private void fill(Question asked, Cell cell) {
    Origin origin = cell.address.origin();
    if (origin instanceof Origin.Entry entry) {
      entry(asked, entry);
    } else if (cell.address.isAny()) {
      ofAnyObject(asked, cell);
    } else if (!(origin instanceof Origin.Named named && initial(asked, cell, named.global()))) {
      Set<Writer> all = writers.index().of(cell.address, cell.view);
      watch(asked, cell, all, tracer.base());
      if (origin instanceof Origin.Made
          && isNumber(cell.view)
          && all.stream().noneMatch(this::initialises)) {
        solver.add(asked, Address.number(0));
      }
    }
  }

  private boolean isNumber(@Nullable View view) {
    return view != null && layouts.leaf(view) instanceof Type.Scalar;
  }

  private void watch(Question asked, Cell cell, Set<Writer> all, Tracer targets) {
    if (!memory
        .budgets()
        .allows(
            Budget.CELL_WRITES,
            all.stream().mapToLong(writer -> writers.contextsOf(writer).size()).sum())) {
      solver.add(asked, Address.LOST);
      return;
    }
    for (Writer writer : all) {
      for (CallString context : writers.contextsOf(writer)) {
        tracer.watchPointer(
            asked,
            targets.value(writer.at(writer.target()), context),
            memory.shapes().view(writer.site().function(), writer.target()),
            target -> written(asked, cell, writer, context, target));
      }
    }
  }

  /** Whether a write is to an object that is being made, whose first bytes then do not last. */
  private boolean initialises(Writer writer) {
    Body body = writer.site().body();
    int object = Shapes.root(body, writer.target());
    ControlFlow flow = memory.shapes().flow(writer.site().function());
    int block = writer.site().block();
    boolean inEveryRun = flow.isUnavoidable(writer.site().value()) || body.blockOf(object) == block;
    return switch (body.op(object)) {
      case ALLOCA, PARAMETER -> inEveryRun;
      case CALL ->
          inEveryRun
              || (flow.dominator(block) == body.blockOf(object) && isAfterNullTest(body, object));
      default -> false;
    };
  }

  private static boolean isAfterNullTest(Body body, int object) {
    int branch = body.terminator(body.blockOf(object));
    int test = body.op(branch) == Op.BRANCH ? body.operand(branch, 0) : branch;
    return body.op(test).isComparison() && body.operand(test, 0) == object;
  }

  /** Adds a global's first value, and says whether it keeps that. */
  private boolean initial(Question asked, Cell cell, Global global) {
    Symbol symbol = global.symbol();
    boolean listed = false;
    for (Symbol.Datum datum : symbol.initializer()) {
      if (datum.bytes() > 0
          && cell.address.within(datum.offset(), 0, 1) >= 0
          && fits(cell, global, datum)) {
        listed = true;
        solver.add(
            asked,
            datum.symbol() < 0
                ? Address.number(datum.value())
                : Address.of(new Origin.Named(global.resolve(datum.symbol())))
                    .shift(datum.value()));
      }
    }
    if (symbol.linkage() == Symbol.Linkage.DECLARED
        || (symbol.is(Symbol.Trait.OPAQUE_DATA) && !listed)) {
      solver.add(asked, Address.any(layouts.pointee(cell.view)));
    } else if (!listed || cell.address.stride() != 0) {
      solver.add(asked, Address.number(0));
    }
    return symbol.is(Symbol.Trait.CONSTANT);
  }

  private boolean fits(Cell cell, Global global, Symbol.Datum datum) {
    return cell.address.stride() == 0
        || mayBeOneField(
            layouts.field(cell.view),
            layouts.field(layouts.shift(layouts.start(global.symbol().type()), datum.offset())));
  }

  private static boolean mayBeOneField(@Nullable Field one, @Nullable Field other) {
    return one == null
        || other == null
        || one.equals(other)
        || Closures.sharesBytes(one)
        || Closures.sharesBytes(other);
  }

  /** A field of an object that is not known holds what the program stores in that field of any. */
  private void ofAnyObject(Question asked, Cell cell) {
    View view = cell.view;
    Field field = layouts.field(view);
    Set<Writer> all = field == null || view == null ? Set.of() : writers.index().of(field, view);
    if (field == null
        || all.isEmpty()
        || isNumber(view)
        || Closures.sharesBytes(field)
        || !memory.writes().startsEmpty(memory.writes().region(field))
        || field.member().name().startsWith("_vptr")) {
      solver.add(asked, Address.any(layouts.pointee(view)));
    } else {
      watch(asked, cell, all, tracer.flat());
    }
  }

  private void written(
      Question asked, Cell cell, Writer writer, CallString context, Address target) {
    Address place = cell.address;
    if (place.isAny() || target.isAny()) {
      long distance = distanceByType(cell, writer, target);
      if (distance >= 0 && !Vtables.setsVtable(writer.site().function(), writer.site().value())) {
        put(asked, cell.view, writer, context, distance);
      }
      return;
    }
    long distance =
        place.sharesObject(target)
            ? place.within(target.offset(), target.stride(), writer.bytes())
            : -1;
    long step = Place.gcd(place.stride(), target.stride());
    if (distance < 0 || (step != 0 && !mayBeOneField(layouts.field(cell.view), writer.field()))) {
      return;
    }
    CallString inside = within(context, writer, target.origin(), place.origin());
    if (writer.kind() == Writer.Kind.COPY && step != 0 && step < writer.bytes()) {
      copy(asked, cell.view, writer, inside, from -> from.shift(distance).index(step));
    } else {
      put(asked, cell.view, writer, inside, distance);
    }
  }

  /** How far into a write a cell's field lies, going by types alone, or -1. */
  private long distanceByType(Cell cell, Writer writer, Address target) {
    View read = layouts.best(types.viewOf(cell.address), cell.view);
    View start =
        layouts.best(
            types.viewOf(target), memory.shapes().view(writer.site().function(), writer.target()));
    Field field = layouts.field(read);
    for (long at = 0;
        field != null && at < Math.min(writer.bytes(), Budget.COPIED_BYTES.size());
        at += Long.BYTES) {
      View word = layouts.shift(start, at);
      if (field.equals(layouts.field(word)) && types.mayBeOnePlace(read, word)) {
        return at;
      }
    }
    // An array of pointers on the heap has no fields.
    return read != null
            && start != null
            && (field == null || layouts.field(start) == null)
            && layouts.leaf(read).equals(layouts.leaf(start))
        ? 0
        : -1;
  }

  private void copy(
      Question asked,
      @Nullable View view,
      Writer writer,
      CallString context,
      UnaryOperator<Address> move) {
    tracer.watchPointer(
        asked,
        tracer.base().value(writer.at(writer.source()), context),
        memory.shapes().view(writer.site().function(), writer.source()),
        from ->
            read(
                asked,
                from.isAny()
                    ? Address.any(layouts.best(types.viewOf(move.apply(from)), view))
                    : move.apply(from),
                view));
  }

  /**
   * A write to an object that its own callers have made runs within the calls that made the cell's.
   */
  private static CallString within(CallString context, Writer writer, Origin target, Origin cell) {
    return target instanceof Origin.Made written
            && cell instanceof Origin.Made read
            && !context.isWhole()
            && context.calls().stream()
                .noneMatch(call -> call.kind() == Call.Kind.SPAWN && read.context().isWhole())
            && !written.context().isWhole()
            && (read.context().size() > written.context().size()
                || (read.context().isWhole() && read.context().size() == written.context().size()))
            && written
                .context()
                .outermost(written.site().function())
                .equals(context.outermost(writer.site().function()))
        ? context.completedLike(written.context(), read.context())
        : context;
  }

  private void put(
      Question asked, @Nullable View view, Writer writer, CallString context, long distance) {
    switch (writer.kind()) {
      case STORE ->
          solver.include(
              asked,
              tracer.value(
                  writer.at(writer.source()),
                  context,
                  writer.bytes() == 1 ? 0 : (int) (distance / Long.BYTES) + 1));
      case COPY -> copy(asked, view, writer, context, from -> from.shift(distance));
      case NEW -> solver.add(asked, tracer.made(writer.site(), context));
      case OUTPUT -> solver.add(asked, Address.any(layouts.pointee(view)));
    }
  }

  /** Makes what a call finds in a library's table part of an answer. */
  void lookUp(Question asked, Call call, CallString context) {
    Primitive row = requireNonNull(call.primitive());
    solver.watch(
        asked,
        tracer.value(new Site(call.caller(), call.argument(row.object())), context),
        key -> {
          Address entry = Address.of(new Origin.Entry(text(key)));
          if (row.indirect()) {
            solver.add(asked, entry);
          } else {
            read(asked, entry, null);
          }
        });
  }

  private static @Nullable String text(Address key) {
    return key.origin() instanceof Origin.Named named
            && key.offset() == 0
            && named.global().symbol().is(Symbol.Trait.CONSTANT)
        ? named.global().symbol().text()
        : null;
  }

  private void entry(Question asked, Origin.Entry entry) {
    for (Call call : memory.calls().calls()) {
      Primitive row = call.is(Role.TABLE) ? call.primitive() : null;
      if (row != null && call.argument(row.object()) >= 0 && call.argument(row.value()) >= 0) {
        Writer writer =
            new Writer(
                Writer.Kind.STORE,
                call.site(),
                call.argument(row.object()),
                call.argument(row.value()),
                1,
                null);
        for (CallString context : writers.contextsOf(writer)) {
          solver.watch(
              asked,
              tracer.value(writer.at(writer.target()), context),
              key -> {
                if (entry.key() == null || text(key) == null || entry.key().equals(text(key))) {
                  put(asked, null, writer, context, 0);
                }
              });
        }
      }
    }
  }
}
