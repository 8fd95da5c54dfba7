package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.Vtables;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Splits a write by its callers, for as long as they choose both where it goes and what it puts
 * there. One caller's value then stays out of another's object.
 */
final class WriterContexts {
  /** Stands among a value's parameters for an object that it may make, which the callers name. */
  private static final int MAKES = Long.SIZE - 1;

  /** A context, and the parameters of its outermost function that the place and the value need. */
  private record Split(
      Global function, List<Call> calls, long target, long source, boolean direct) {}

  private final Memory memory;
  private final CallStrings strings;
  private final Map<Writer, List<CallString>> known = new HashMap<>();
  private final Map<Site, Long> inputs = new HashMap<>();

  WriterContexts(Memory memory, CallStrings strings) {
    this.memory = memory;
    this.strings = strings;
  }

  /** Contexts that together cover every run of a write. */
  List<CallString> of(Writer writer) {
    return known.computeIfAbsent(writer, this::split);
  }

  private List<CallString> split(Writer writer) {
    Site site = writer.site();
    if (writer.kind() == Writer.Kind.STORE && Vtables.setsVtable(site.function(), site.value())) {
      return lasting(site);
    }
    List<CallString> done = new ArrayList<>();
    Deque<Split> work = new ArrayDeque<>();
    work.add(
        new Split(
            site.function(),
            List.of(),
            inputs(writer.at(writer.target())),
            writer.source() >= 0
                ? inputs(writer.at(writer.source()))
                : writer.kind() == Writer.Kind.NEW ? 1L << MAKES : 0,
            isParameter(writer.at(writer.target()))));
    for (Split next = work.poll(); next != null; next = work.poll()) {
      Split split = next;
      List<Call> callers = strings.callsOf(split.function);
      boolean goesOn =
          parameters(split.target) != 0
              && (parameters(split.source) != 0 || (split.source != 0 && split.direct))
              && !callers.isEmpty()
              && memory
                  .budgets()
                  .allows(
                      Budget.WRITE_CALLS,
                      split.calls.stream()
                              .filter(call -> !call.caller().symbol().location().library())
                              .count()
                          + 1)
              && memory
                  .budgets()
                  .allows(Budget.WRITE_CONTEXTS, done.size() + work.size() + callers.size());
      if (!goesOn) {
        done.add(strings.unknown().then(split.calls));
        continue;
      }
      if (strings.isEntry(split.function)) {
        done.add(strings.start().then(split.calls));
      }
      for (Call call : callers) {
        if (split.calls.contains(call)) {
          continue;
        }
        work.add(
            new Split(
                call.caller(),
                Stream.concat(Stream.of(call), split.calls.stream()).toList(),
                lift(split.target, call),
                lift(split.source, call),
                split.direct && arguments(split.target, call).anyMatch(this::isParameter)));
      }
    }
    return done;
  }

  /**
   * The constructors of an object's bases, and its destructors, set its vtable only for a moment.
   */
  private List<CallString> lasting(Site store) {
    if (Vtables.isTransient(store.function(), null, store.value(), memory.shapes())) {
      return List.of();
    }
    List<Call> callers = strings.callsOf(store.function());
    if (!isParameter(new Site(store.function(), store.body().operand(store.value(), 0)))) {
      return List.of(strings.unknown());
    }
    return Stream.concat(
            callers.stream()
                .filter(
                    call ->
                        !Vtables.isTransient(
                            store.function(), call, store.value(), memory.shapes()))
                .map(strings.unknown()::then),
            Stream.of(strings.start()).filter(unused -> strings.isEntry(store.function())))
        .toList();
  }

  private boolean isParameter(Site address) {
    return address.body().op(Shapes.root(address.body(), address.value())) == Op.PARAMETER;
  }

  private static long parameters(long inputs) {
    return inputs & ~(1L << MAKES);
  }

  private static Stream<Site> arguments(long inputs, Call call) {
    return IntStream.range(0, Math.min(call.arguments(), MAKES))
        .filter(i -> (inputs >> i & 1) != 0 && call.argument(i) >= 0)
        .mapToObj(i -> new Site(call.caller(), call.argument(i)));
  }

  private long lift(long inner, Call call) {
    return arguments(inner, call)
        .mapToLong(this::inputs)
        .reduce(inner & 1L << MAKES, (one, other) -> one | other);
  }

  /** The parameters that a value is computed from, as bits. */
  private long inputs(Site value) {
    return inputs.computeIfAbsent(value, WriterContexts::slice);
  }

  private static long slice(Site start) {
    Body body = start.body();
    long found = 0;
    BitSet seen = new BitSet();
    IntArrayList work = IntArrayList.of(start.value());
    while (!work.isEmpty()) {
      int value = work.popInt();
      Op op = body.op(value);
      if (seen.get(value)) {
        continue;
      }
      seen.set(value);
      found |=
          op == Op.PARAMETER && value < MAKES
              ? 1L << value
              : op == Op.CALL || op == Op.ALLOCA ? 1L << MAKES : 0;
      if (op == Op.ALLOCA) {
        fillers(body, value).forEach(work::add);
      }
      for (int i = 0; i < (op == Op.INDEX ? 1 : body.operandCount(value)); i++) {
        int operand = body.operand(value, i);
        if (op != Op.CALL || body.isPointer(operand)) {
          work.add(operand);
        }
      }
    }
    return found;
  }

  /** The values that are stored in, or copied to, a variable of a function, and the calls on it. */
  private static IntStream fillers(Body body, int variable) {
    return IntStream.range(variable, body.size())
        .flatMap(
            value ->
                switch (body.op(value)) {
                  case STORE, COPY ->
                      Shapes.root(body, body.operand(value, 0)) == variable
                          ? IntStream.of(body.operand(value, 1))
                          : IntStream.empty();
                  case CALL ->
                      body.operandCount(value) > 1 && body.operand(value, 1) == variable
                          ? IntStream.of(value)
                          : IntStream.empty();
                  default -> IntStream.empty();
                });
  }
}
