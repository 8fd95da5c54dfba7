package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a value backwards from its use in one calling context, through calls and through the
 * stores into the very objects that it was read from. Whole-program sets cannot afford this, and
 * merge what one piece of code makes for different callers.
 */
public final class Tracer {
  private record Value(Site site, CallString context, int member) {}

  private final Memory memory;
  private final DemandSolver solver;
  private final CallStrings contexts;
  private final ObjectTypes types;
  private final Writers writers;
  private final Contents contents;
  private final Receivers receivers;

  /** The one that reads no memory, and the one that says which objects this reads and writes. */
  private final Tracer flat;

  private final Tracer base;
  private final Map<Value, Question> values = new HashMap<>();
  private final Map<Address, Question> constants = new HashMap<>();

  private Tracer(
      Memory memory,
      DemandSolver solver,
      CallStrings contexts,
      ObjectTypes types,
      Writers writers,
      @Nullable Tracer flat,
      @Nullable Tracer base) {
    this.memory = memory;
    this.solver = solver;
    this.contexts = contexts;
    this.types = types;
    this.writers = writers;
    this.flat = flat == null ? this : flat;
    this.base = base == null ? this : base;
    contents = new Contents(memory, solver, types, writers, this);
    receivers = new Receivers(memory, solver, this);
  }

  /** One that takes whatever is read from memory, or passed by any caller, for any of its type. */
  static Tracer flat(
      Memory memory,
      DemandSolver solver,
      CallStrings contexts,
      ObjectTypes types,
      Writers writers) {
    return new Tracer(memory, solver, contexts, types, writers, null, null);
  }

  /** One that follows one more pointer in a row. */
  Tracer deeper() {
    return new Tracer(memory, solver, contexts, types, writers, flat, this);
  }

  /** One that follows any number. */
  Tracer exact() {
    return new Tracer(memory, solver, contexts, types, writers, flat, null);
  }

  Tracer flat() {
    return flat;
  }

  /** The one that traces the addresses which this one reads. */
  public Tracer base() {
    return base;
  }

  private boolean isFlat() {
    return equals(flat);
  }

  private boolean isExact() {
    return equals(base) && !isFlat();
  }

  /** Runs a rule for each address of a pointer. A coarse trace takes a lost one for any. */
  void watchPointer(Question asked, Question pointer, @Nullable View view, Consumer<Address> rule) {
    solver.watchAll(
        asked,
        pointer,
        address -> {
          if (address.equals(Address.LOST) && isExact()) {
            solver.add(asked, address);
          } else if (address.origin() != Origin.Other.NUMBER) {
            rule.accept(
                address.isObject()
                    ? address
                    : Address.any(memory.layouts().best(types.viewOf(address), view)));
          }
        });
  }

  public Question value(Site site, CallString context) {
    return value(site, context, 0);
  }

  /** With a {@code member} other than 0, that member of a pair which is kept in registers. */
  Question value(Site site, CallString context, int member) {
    Body body = site.body();
    return switch (body.op(site.value())) {
      case SYMBOL -> global(site.function().resolve(body.immediate(site.value())));
      case CONSTANT ->
          body.isPointer(site.value())
              ? new Question(null)
              : just(Address.number(body.immediate(site.value())));
      default ->
          values.computeIfAbsent(
              new Value(site, context, member), key -> new Question(asked -> follow(asked, key)));
    };
  }

  public Question global(Global global) {
    return just(Address.of(new Origin.Named(global)));
  }

  /** A value of which nothing is known. */
  public Question lost() {
    return just(Address.LOST);
  }

  Question just(Address address) {
    return constants.computeIfAbsent(
        address, unused -> new Question(asked -> solver.add(asked, address)));
  }

  public Question either(Question one, Question other) {
    return new Question(asked -> List.of(one, other).forEach(part -> solver.include(asked, part)));
  }

  public Question shift(Question base, long delta) {
    return new Question(
        asked -> solver.watch(asked, base, address -> solver.add(asked, address.shift(delta))));
  }

  /** Any element of an array. */
  public Question index(Question array, long stride) {
    return new Question(
        asked -> solver.watch(asked, array, address -> solver.add(asked, address.index(stride))));
  }

  /** What is read through a pointer that the {@link #base} has traced. */
  public Question load(Question pointer, @Nullable View view) {
    return new Question(asked -> read(asked, pointer, view));
  }

  private void read(Question asked, Question pointer, @Nullable View view) {
    if (isFlat()) {
      solver.add(asked, Address.any(memory.layouts().pointee(view)));
    } else {
      watchPointer(asked, pointer, view, address -> contents.read(asked, address, view));
    }
  }

  private Address any(Site value) {
    return Address.any(memory.shapes().view(value.function(), value.value()));
  }

  private void follow(Question asked, Value key) {
    Body body = key.site.body();
    int value = key.site.value();
    switch (body.op(value)) {
      case PARAMETER -> parameter(asked, key);
      case ALLOCA -> solver.add(asked, made(key.site, key.context));
      case CALL -> result(asked, key);
      case LOAD, ATOMIC -> {
        long delta = key.member == 0 ? 0 : (key.member - 1L) * Long.BYTES;
        View view = memory.shapes().view(key.site.function(), body.operand(value, 0));
        if (isFlat() || (body.op(value) == Op.ATOMIC && body.immediate(value) != Long.BYTES)) {
          solver.add(asked, any(key.site));
        } else {
          Question pointer = base.operand(key, 0, 0);
          read(
              asked,
              delta == 0 ? pointer : shift(pointer, delta),
              memory.layouts().shift(view, delta));
        }
      }
      case OFFSET ->
          solver.watch(
              asked,
              operand(key, 0, 0),
              address -> solver.add(asked, address.shift(body.immediate(value))));
      case INDEX -> element(asked, key);
      case PHI, SELECT ->
          IntStream.range(body.op(value) == Op.PHI ? 0 : 1, body.operandCount(value))
              .forEach(i -> solver.include(asked, operand(key, i, key.member)));
      case AGGREGATE -> member(asked, key);
      case ZEXT, SEXT, TRUNC -> solver.include(asked, operand(key, 0, 0));
      case UNKNOWN -> {}
      default -> arithmetic(asked, key);
    }
  }

  private Question operand(Value key, int index, int member) {
    return value(
        new Site(key.site.function(), key.site.body().operand(key.site.value(), index)),
        key.context,
        member);
  }

  /** Tag bits and alignment leave the object the same. */
  private void arithmetic(Question asked, Value key) {
    Body body = key.site.body();
    Op op = body.op(key.site.value());
    if (body.bits(key.site.value()) != Long.SIZE || !op.isBinary()) {
      solver.add(asked, Address.ANYTHING);
      return;
    }
    solver.watch(
        asked,
        operand(key, 0, 0),
        address ->
            solver.add(
                asked,
                !address.isObject()
                    ? Address.ANYTHING
                    : op == Op.AND || op == Op.OR ? address : address.index(1)));
  }

  /**
   * The row of a table of functions is traced too, since a field that tells a kind often picks it.
   */
  private void element(Question asked, Value key) {
    long stride = key.site.body().immediate(key.site.value());
    solver.watch(
        asked,
        operand(key, 0, 0),
        array -> {
          if (array.origin() instanceof Origin.Named table
              && table.global().symbol().initializer().stream()
                  .anyMatch(datum -> datum.symbol() >= 0)) {
            solver.watch(
                asked,
                operand(key, 1, 0),
                row ->
                    solver.add(
                        asked,
                        row.origin() == Origin.Other.NUMBER
                            ? array.shift(row.offset() * stride)
                            : array.index(stride)));
          } else {
            solver.add(asked, array.index(stride));
          }
        });
  }

  private void member(Question asked, Value key) {
    int operands = key.site.body().operandCount(key.site.value());
    long which = key.site.body().immediate(key.site.value());
    if (which > 0 && operands == 1) {
      solver.include(asked, operand(key, 0, (int) which));
    } else if (which > 0 && key.member > 0) {
      solver.include(asked, which == key.member ? operand(key, 1, 0) : operand(key, 0, key.member));
    } else if (which == Op.ALL_MEMBERS && key.member > 0 && key.member <= operands) {
      solver.include(asked, operand(key, key.member - 1, 0));
    } else {
      IntStream.range(0, operands).forEach(i -> solver.include(asked, operand(key, i, 0)));
    }
  }

  Address made(Site site, CallString context) {
    return Address.of(new Origin.Made(site, context.shortened(Budget.ORIGIN_CALLS.size())));
  }

  private void parameter(Question asked, Value key) {
    Global function = key.site.function();
    Call known = key.context.call();
    if (known != null) {
      passed(asked, key, known, key.context.outer());
      return;
    }
    boolean open = !key.context.isWhole() && !isFlat();
    if (!open || contexts.isEntry(function)) {
      solver.add(asked, any(key.site));
    }
    if (open) {
      contexts.callsOf(function).forEach(call -> passed(asked, key, call, contexts.unknown()));
    }
  }

  private void passed(Question asked, Value key, Call call, CallString caller) {
    int parameter = key.site.value();
    int argument = call.argument(parameter);
    Question given =
        argument < 0
            ? just(any(key.site))
            : isExact() && key.member == 0
                ? receivers.argument(call, argument, caller)
                : value(new Site(call.caller(), argument), caller, key.member);
    View view = memory.shapes().view(key.site.function(), parameter);
    solver.watch(
        asked,
        call.passesElement(parameter)
            ? index(given, view == null ? Long.BYTES : view.type().size())
            : given,
        address ->
            solver.add(
                asked,
                address.isAny()
                    ? Address.any(memory.layouts().best(types.viewOf(address), view))
                    : address));
  }

  private void result(Question asked, Value key) {
    List<Call> calls =
        memory.calls().at(key.site).stream()
            .filter(call -> call.kind() == Call.Kind.PLAIN)
            .toList();
    if (calls.isEmpty() || (isFlat() && !memory.escapes().isFresh(key.site))) {
      solver.add(asked, any(key.site));
      return;
    } else if (calls.size() == 1) {
      returned(asked, key, calls.get(0));
      return;
    }
    Set<Call> followed = new HashSet<>();
    solver.watch(
        asked,
        operand(key, 0, 0),
        callee ->
            calls.stream()
                .filter(call -> callee.isAny() || call.callee().equals(callee.function()))
                .filter(followed::add)
                .forEach(call -> returned(asked, key, call)));
  }

  private void returned(Question asked, Value key, Call call) {
    Primitive row = call.primitive();
    if (call.entersBody()) {
      // Without the outer calls, what a recursion gives stands for all its turns.
      CallString inside =
          (key.context.contains(call) ? contexts.unknown() : key.context).then(call);
      Shapes.results(call.callee().body())
          .forEach(
              result ->
                  solver.include(
                      asked, value(new Site(call.callee(), result), inside, key.member)));
    } else if (row != null && call.is(Role.TABLE)) {
      contents.lookUp(asked, call, key.context);
    } else if (row != null && (row.object() == Primitive.RESULT || call.is(Role.REALLOCATE))) {
      solver.add(asked, made(key.site, key.context));
      if (call.is(Role.REALLOCATE) && call.argument(row.object()) >= 0) {
        solver.include(
            asked, value(new Site(call.caller(), call.argument(row.object())), key.context));
      }
    } else {
      solver.add(asked, any(key.site));
    }
  }
}
