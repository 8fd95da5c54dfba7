package dev.unknot.pointer.constraints;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.type.Field;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each stored callback with its own argument. Where one piece of code stores a function and a
 * pointer in two fields of one object, a call through the first field that passes the second gives
 * the function only the pointers that were stored beside it.
 */
public final class Dispatch {
  private record Pair(Field function, Field argument) {}

  private record Binding(Field argument, Global function) {}

  private final InclusionSolver solver;
  private final Heap heap;
  private final Shapes shapes;
  private final Constraints constraints;
  private final Map<Binding, Node> arguments = new HashMap<>();
  private final Set<Pair> paired = new HashSet<>();
  private final Set<Field> pairedArguments = new HashSet<>();
  private final Map<Global, List<Integer>> pairedStores = new HashMap<>();

  public Dispatch(
      Program program, InclusionSolver solver, Heap heap, Shapes shapes, Constraints constraints) {
    this.solver = solver;
    this.heap = heap;
    this.shapes = shapes;
    this.constraints = constraints;
    Set<Field> storedAlone = new HashSet<>();
    for (Global function : program.functions()) {
      Body body = function.body();
      for (int value = body.start(0); value < body.size(); value++) {
        Field callee =
            body.op(value) == Op.CALL ? loadedFrom(function, body.operand(value, 0)) : null;
        for (int i = 1; callee != null && i < body.operandCount(value); i++) {
          Pair pair = pairOf(function, body.operand(value, 0), body.operand(value, i));
          if (pair != null) {
            paired.add(pair);
            pairedArguments.add(pair.argument);
          }
        }
      }
    }
    for (Global function : program.functions()) {
      for (int store : stores(function, pairedArguments)) {
        if (partners(function, store).isEmpty()) {
          storedAlone.add(requireNonNull(fieldAt(function, store)));
        }
      }
    }
    paired.removeIf(pair -> storedAlone.contains(pair.argument));
    pairedArguments.removeAll(storedAlone);
  }

  private @Nullable Field fieldAt(Global function, int access) {
    return shapes.layouts().field(shapes.view(function, function.body().operand(access, 0)));
  }

  private @Nullable Field loadedFrom(Global function, int value) {
    return function.body().op(value) == Op.LOAD ? fieldAt(function, value) : null;
  }

  private @Nullable Pair pairOf(Global function, int callee, int argument) {
    Field first = loadedFrom(function, callee);
    Field second = function.body().isPointer(argument) ? loadedFrom(function, argument) : null;
    return first != null && second != null && first.owner().type().equals(second.owner().type())
        ? new Pair(first, second)
        : null;
  }

  private List<Integer> stores(Global function, Set<Field> fields) {
    Body body = function.body();
    return fields.isEmpty()
        ? List.of()
        : IntStream.range(body.start(0), body.size())
            .filter(
                value ->
                    body.op(value) == Op.STORE
                        && body.isPointer(body.operand(value, 1))
                        && body.op(body.operand(value, 1)) != Op.CONSTANT
                        && fields.contains(fieldAt(function, value)))
            .boxed()
            .toList();
  }

  /** The nearest store in the same block, for each function field that goes with this store's. */
  private List<Integer> partners(Global function, int store) {
    Body body = function.body();
    Field argument = requireNonNull(fieldAt(function, store));
    int block = body.blockOf(store);
    int root = Shapes.root(body, body.operand(store, 0));
    List<Integer> found = new ArrayList<>();
    for (int other = body.start(block); other < body.terminator(block); other++) {
      Field field = body.op(other) == Op.STORE ? fieldAt(function, other) : null;
      if (field != null && paired.contains(new Pair(field, argument))) {
        int otherRoot = Shapes.root(body, body.operand(other, 0));
        if (otherRoot == root || (body.op(root) == Op.LOAD && body.op(otherRoot) == Op.LOAD)) {
          found.add(other);
        }
      }
    }
    return found;
  }

  /** Records the pairs that one copy of a function stores. */
  public void record(Instance instance) {
    Global function = instance.function;
    Body body = function.body();
    for (int store :
        pairedStores.computeIfAbsent(function, unused -> stores(function, pairedArguments))) {
      Field field = requireNonNull(fieldAt(function, store));
      for (int partner : partners(function, store)) {
        solver.watch(
            constraints.node(instance, body.operand(partner, 1)),
            id -> {
              if (solver.isFunction(id)) {
                Node pool =
                    arguments.computeIfAbsent(
                        new Binding(field, solver.place(id).object().owner()),
                        unused -> new Node());
                solver.flow(constraints.node(instance, body.operand(store, 1)), pool);
              }
            });
      }
    }
  }

  /** The set that a call passes as {@code argument} to its callee. */
  public Node passed(Instance instance, Call call, int argument) {
    Node plain = constraints.node(instance, argument);
    Pair pair =
        call.resolution() == Call.Resolution.POINTER
            ? pairOf(instance.function, call.selector(), argument)
            : null;
    Node pool =
        pair != null && paired.contains(pair)
            ? arguments.get(new Binding(pair.argument, call.callee()))
            : null;
    return pool == null || heap.isInInitialiser(call.callee()) ? plain : pool;
  }
}
