package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.Pairs;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lists the instructions that may write a cell. The whole-program sets rule out most, so that only
 * the rest have to be traced.
 */
final class WriterIndex {
  private record Aim(Writer writer, Place place) {}

  private final Memory memory;
  private final Layouts layouts;
  private final Map<MemoryObject, List<Aim>> byObject = new HashMap<>();
  private final Map<Field, List<Writer>> byField = new HashMap<>();

  /**
   * The writers whose objects are not all known, by the field or the type of pointer they write.
   */
  private final Map<Object, List<Writer>> unaimed = new HashMap<>();

  WriterIndex(Memory memory) {
    this.memory = memory;
    layouts = memory.layouts();
    for (List<Global> component : memory.calls().components()) {
      memory.budgets().requireTime();
      component.forEach(this::scan);
    }
  }

  /** Those that write a field of any object. */
  Set<Writer> of(Field field, View view) {
    Set<Writer> found = new LinkedHashSet<>(byField.getOrDefault(field, List.of()));
    found.addAll(unaimed.getOrDefault(layouts.leaf(view), List.of()));
    return found;
  }

  Set<Writer> of(Address cell, @Nullable View view) {
    Set<Writer> found = new LinkedHashSet<>();
    View seen = view;
    for (MemoryObject object : objectsOf(cell.origin())) {
      for (Aim aim : byObject.getOrDefault(object, List.of())) {
        if (cell.within(aim.place.offset(), aim.place.stride(), aim.writer.bytes()) >= 0) {
          found.add(aim.writer);
        }
      }
      if (layouts.field(seen) == null && layouts.field(object.view(cell.offset())) != null) {
        seen = object.view(cell.offset());
      }
    }
    keys(seen).forEach(key -> found.addAll(unaimed.getOrDefault(key, List.of())));
    return found;
  }

  private Stream<Object> keys(@Nullable View view) {
    return Stream.concat(
        Stream.ofNullable(layouts.field(view)),
        Stream.ofNullable(view).map(layouts::leaf).filter(Type.Pointer.class::isInstance));
  }

  private List<MemoryObject> objectsOf(Origin origin) {
    return origin instanceof Origin.Made made
        ? memory.pointsTo().of(made.site()).places().stream()
            .map(Place::object)
            .filter(object -> object.kind() != MemoryObject.Kind.ANY && isMadeIn(object, made))
            .distinct()
            .toList()
        : origin instanceof Origin.Named named
            ? memory.pointsTo().of(named.global()).places().stream().map(Place::object).toList()
            : List.of();
  }

  private static boolean isMadeIn(MemoryObject object, Origin.Made made) {
    CallString context = made.context();
    for (Call call : object.copiedFor()) {
      if (context.call() == null || !call.equals(context.call())) {
        return context.call() == null;
      }
      context = context.outer();
    }
    return true;
  }

  private void scan(Global function) {
    Body body = function.body();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      if (op == Op.STORE || op == Op.ATOMIC) {
        store(new Site(function, value));
      } else if (op == Op.COPY) {
        int length = body.operand(value, 2);
        add(
            Writer.Kind.COPY,
            new Site(function, value),
            body.operand(value, 0),
            body.operand(value, 1),
            body.op(length) == Op.CONSTANT ? body.immediate(length) : Place.UNBOUNDED);
      }
    }
    memory.calls().from(function).stream()
        .filter(call -> !call.entersBody() && call.kind() == Call.Kind.PLAIN)
        .forEach(this::outputs);
  }

  private void store(Site site) {
    Body body = site.body();
    int target = body.operand(site.value(), 0);
    int stored = body.operand(site.value(), 1);
    View view = memory.shapes().view(site.function(), target);
    boolean number =
        !body.isPointer(stored)
            && (body.bits(stored) != Long.SIZE || body.op(stored) == Op.CONSTANT);
    Field field = layouts.field(view);
    if (number && field != null) {
      Writer writer = new Writer(Writer.Kind.STORE, site, target, stored, 1, field);
      put(byField, field, writer);
      put(unaimed, field, writer);
    } else if (body.op(stored) != Op.CONSTANT || (number && isGlobal(body, target))) {
      add(
          Writer.Kind.STORE,
          site,
          target,
          stored,
          Pairs.isPair(body, stored) ? body.immediate(site.value()) : 1);
    }
  }

  private static boolean isGlobal(Body body, int address) {
    return body.op(Shapes.root(body, address)) == Op.SYMBOL;
  }

  private void outputs(Call call) {
    Primitive row = call.primitive();
    for (int i = 0; i < call.arguments(); i++) {
      int argument = call.argument(i);
      View view = argument < 0 ? null : memory.shapes().view(call.caller(), argument);
      if (row != null && i == row.object() && (call.is(Role.ALLOCATE) || call.is(Role.SPAWN))) {
        add(Writer.Kind.NEW, call.site(), argument, -1, 1);
      } else if (view != null
          && (row == null
              ? !StandardLibrary.isRuntime(call.callee())
              : i != row.object() && (call.is(Role.JOIN) || call.is(Role.QUEUE_RECEIVE)))) {
        // Unseen code fills in a variable that it is given, or the one pointer of a larger object.
        boolean variable = call.site().body().op(argument) == Op.ALLOCA;
        if (variable || layouts.leaf(view) instanceof Type.Pointer) {
          add(
              Writer.Kind.OUTPUT,
              call.site(),
              argument,
              -1,
              variable ? Math.max(1, view.type().size()) : 1);
        }
      }
    }
  }

  private void add(Writer.Kind kind, Site site, int target, int source, long bytes) {
    View view = memory.shapes().view(site.function(), target);
    Field field = bytes == 1 ? layouts.field(view) : null;
    Writer writer = new Writer(kind, site, target, source, bytes, field);
    Targets targets = memory.pointsTo().of(writer.at(target));
    for (Place place : targets.places()) {
      byObject
          .computeIfAbsent(place.object(), unused -> new ArrayList<>(2))
          .add(new Aim(writer, place));
      Field there =
          layouts.field(view) == null ? layouts.field(place.object().view(place.offset())) : null;
      if (there != null) {
        put(byField, there, writer);
      }
    }
    long covered =
        Math.min(
            bytes, view == null ? 0 : Math.min(view.type().size(), Budget.COPIED_BYTES.size()));
    for (long at = 0; at < Math.max(1, covered); at += Long.BYTES) {
      View word = layouts.shift(view, at);
      Field part = layouts.field(word);
      if (part != null) {
        put(byField, part, writer);
      }
      if (!targets.isClosed()) {
        keys(word).limit(1).forEach(key -> put(unaimed, key, writer));
      }
    }
  }

  private static <K> void put(Map<? super K, List<Writer>> index, K key, Writer writer) {
    List<Writer> known = index.computeIfAbsent(key, unused -> new ArrayList<>(2));
    if (known.isEmpty() || !known.get(known.size() - 1).equals(writer)) {
      known.add(writer);
    }
  }
}
