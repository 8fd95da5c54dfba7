package dev.unknot.pointer.demand;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.Vtables;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What the program's stores show of the fields that link objects: which way each points, and which
 * undo each other.
 */
public final class Links {
  /** That a function stores the value {@code to} in a field of the object {@code from}. */
  public record Assignment(int from, Field link, int to) {}

  private final Memory memory;
  private final Map<Global, Set<Assignment>> own = new HashMap<>();
  private final Set<Set<Field>> inverses = new HashSet<>();
  private final Set<Field> toOlder = new HashSet<>();
  private final Set<Field> toNewer = new HashSet<>();
  private final Set<Field> collections = new HashSet<>();
  private final Set<Field> setByClients = new HashSet<>();
  private final Set<Field> walked = new HashSet<>();
  private final Set<Global> exported;
  private boolean scanned;

  public Links(Memory memory) {
    this.memory = memory;
    exported = memory.calls().exported();
  }

  /**
   * Whether some function sets {@code a->one = b} and {@code b->other = a}. The two may be one
   * field.
   */
  public boolean areInverse(Field one, Field other) {
    scan();
    return inverses.contains(Set.copyOf(List.of(one, other)));
  }

  /**
   * Whether two objects can point at each other by one field. A library's clients can make them,
   * unless the library follows the field from object to object, which would then never end.
   */
  public boolean mayBeMutual(Field link) {
    return areInverse(link, link)
        || (setByClients.contains(link)
            && !walked.contains(link)
            && !toOlder.contains(link)
            && !toNewer.contains(link));
  }

  /** Whether new objects are given an older one in a field, as a child is its parent. */
  public boolean leadsUp(Field link) {
    scan();
    return toOlder.contains(link) && !toNewer.contains(link);
  }

  /** Whether a field is given new objects, as a parent is its children. */
  public boolean leadsDown(Field link) {
    scan();
    return toNewer.contains(link);
  }

  /**
   * Whether a call is given a field together with a new object of the field's own struct, as an
   * insertion is.
   */
  public boolean collects(Field container) {
    scan();
    return collections.contains(container);
  }

  private void scan() {
    for (List<Global> component : scanned ? List.<List<Global>>of() : memory.calls().components()) {
      memory.budgets().requireTime();
      component.forEach(this::scan);
    }
    scanned = true;
  }

  private void scan(Global function) {
    Body body = function.body();
    Set<Assignment> all = new LinkedHashSet<>(assignments(function));
    memory.calls().from(function).forEach(call -> all.addAll(madeBy(call)));
    BitSet setUp = all.isEmpty() ? new BitSet() : memory.writes().beingSetUp(function);
    IntPredicate isNew =
        value ->
            setUp.get(value)
                || (value == 0 && Vtables.isConstructor(function))
                || (body.op(value) == Op.CALL
                    && memory.escapes().isFresh(new Site(function, value)));
    memory.calls().from(function).forEach(call -> noteInsertion(call, isNew));
    noteWalks(function);
    Map<List<Object>, List<Assignment>> byEnds =
        all.stream()
            .collect(
                Collectors.groupingBy(
                    one ->
                        List.of(
                            Shapes.expression(body, one.from), Shapes.expression(body, one.to))));
    for (Assignment one : all) {
      if (one.from != one.to) {
        byEnds
            .getOrDefault(
                List.of(Shapes.expression(body, one.to), Shapes.expression(body, one.from)),
                List.of())
            .forEach(other -> inverses.add(Set.copyOf(List.of(one.link, other.link))));
      }
      if (exported.contains(function)
          && body.op(one.from) == Op.PARAMETER
          && body.op(one.to) == Op.PARAMETER) {
        setByClients.add(one.link);
      }
      if (isNew.test(one.to) && one.from != one.to) {
        toNewer.add(one.link);
      } else if (isNew.test(one.from) && body.op(one.to) == Op.PARAMETER && one.from != one.to) {
        toOlder.add(one.link);
      }
    }
  }

  /** Notes the fields by which a loop or a recursion goes on to the next object. */
  private void noteWalks(Global function) {
    Body body = function.body();
    ControlFlow flow = memory.shapes().flow(function);
    IntStream looping =
        IntStream.range(body.start(0), body.size())
            .filter(
                value ->
                    body.op(value) == Op.PHI
                        && body.isPointer(value)
                        && flow.isHeader(body.blockOf(value)));
    IntStream recurring =
        memory.calls().from(function).stream()
            .filter(memory.calls()::isRecursive)
            .flatMapToInt(call -> IntStream.range(0, call.arguments()).map(call::argument))
            .filter(value -> value >= 0 && body.isPointer(value));
    IntStream.concat(looping, recurring)
        .flatMap(value -> Shapes.roots(body, value))
        .filter(root -> body.op(root) == Op.LOAD)
        .mapToObj(
            load -> memory.layouts().field(memory.shapes().view(function, body.operand(load, 0))))
        .filter(Objects::nonNull)
        .forEach(walked::add);
  }

  private void noteInsertion(Call call, IntPredicate isNew) {
    Body body = call.site().body();
    int[] pointers =
        IntStream.range(0, call.arguments())
            .map(call::argument)
            .filter(value -> value >= 0 && body.isPointer(value))
            .toArray();
    for (int element :
        Arrays.stream(pointers).map(value -> Shapes.root(body, value)).filter(isNew).toArray()) {
      View type = memory.shapes().view(call.caller(), element);
      for (int given : pointers) {
        int address = body.op(given) == Op.LOAD ? body.operand(given, 0) : given;
        Field field =
            body.op(address) == Op.OFFSET && !isNew.test(Shapes.root(body, address))
                ? memory.layouts().field(memory.shapes().view(call.caller(), address))
                : null;
        if (field != null && type != null && field.owner().type().equals(type.type())) {
          collections.add(field);
        }
      }
    }
  }

  /** What a call makes its callee store, of its own arguments. */
  private List<Assignment> madeBy(Call call) {
    if (!call.entersBody() || call.resolution() != Call.Resolution.DIRECT) {
      return List.of();
    }
    IntPredicate given =
        value -> value < call.callee().body().parameters() && call.argument(value) >= 0;
    return assignments(call.callee()).stream()
        .filter(one -> given.test(one.from) && given.test(one.to))
        .map(
            one ->
                new Assignment(
                    Shapes.root(call.site().body(), call.argument(one.from)),
                    one.link,
                    call.argument(one.to)))
        .toList();
  }

  /** The pointers that a function itself stores in fields. */
  public Set<Assignment> assignments(Global function) {
    return own.computeIfAbsent(
        function,
        unused -> {
          Body body = function.body();
          Set<Assignment> found = new LinkedHashSet<>();
          for (int value = body.start(0); value < body.size(); value++) {
            Field link =
                body.op(value) == Op.STORE
                        && body.isPointer(body.operand(value, 1))
                        && body.op(body.operand(value, 1)) != Op.CONSTANT
                    ? memory.layouts().field(memory.shapes().view(function, body.operand(value, 0)))
                    : null;
            if (link != null) {
              found.add(
                  new Assignment(
                      Shapes.root(body, body.operand(value, 0)), link, body.operand(value, 1)));
            }
          }
          return found;
        });
  }
}
