package dev.unknot.pointer.constraints;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the instructions of one {@link Instance}, other than calls, into constraints. */
public final class Constraints {
  private static final int WORD = Long.BYTES;

  /** Smaller strides are byte arithmetic, whose result could be any field. */
  private static final long MIN_STRIDE = 4;

  public final Pairs pairs;
  private final InclusionSolver solver;
  private final Heap heap;
  private final Shapes shapes;
  private final List<Node> dereferenced = new ArrayList<>();

  public Constraints(InclusionSolver solver, Heap heap, Shapes shapes) {
    this.solver = solver;
    pairs = new Pairs(solver, this);
    this.heap = heap;
    this.shapes = shapes;
  }

  /** Addresses also travel as 64-bit integers: thread handles, uintptr_t and atomics. */
  public static boolean carriesAddress(Body body, int value) {
    return body.op(value) != Op.CONSTANT
        && (body.isPointer(value) || body.bits(value) == Long.SIZE);
  }

  /** The set of a value. Addresses and symbols get theirs only when something needs it. */
  public Node node(Instance instance, int value) {
    Node node = instance.nodes[value];
    if (node != null) {
      return node;
    }
    node = instance.node(value);
    View pointee = shapes.view(instance.function, value);
    node.onlyData =
        pointee != null
            && (pointee.type() instanceof Type.Named
                || (pointee.type() instanceof Type.Scalar
                    && value < instance.function.body().parameters()));
    Body body = instance.function.body();
    switch (body.op(value)) {
      case SYMBOL ->
          solver.add(
              node, Place.start(heap.global(instance.function.resolve(body.immediate(value)))));
      case ALLOCA -> {
        View view = pointee;
        MemoryObject object =
            heap.create(
                MemoryObject.Kind.STACK,
                instance,
                value,
                view == null ? Type.UNKNOWN : view.type());
        object.exactType = view != null && view.type().size() == body.immediate(value);
        solver.add(node, Place.start(object));
      }
      case OFFSET, INDEX -> {
        if (Shapes.isVirtualShift(body, value)) {
          shiftByVtable(instance, value, node);
        } else {
          derive(instance, value, node);
        }
      }
      default -> {}
    }
    return node;
  }

  private void derive(Instance instance, int value, Node node) {
    Body body = instance.function.body();
    int base = body.operand(value, 0);
    long step = body.immediate(value);
    boolean indexed = body.op(value) == Op.INDEX || advances(body, value);
    long size =
        body.op(value) == Op.INDEX && body.hint(value) instanceof Type.Array array
            ? array.size()
            : 0;
    View view = shapes.view(instance.function, value);
    solver.watch(
        node(instance, base),
        id -> {
          if (id == InclusionSolver.OPEN) {
            Place any = heap.any(view, instance.function);
            solver.add(node, any == null ? InclusionSolver.OPEN : solver.id(any));
            return;
          }
          Place place = solver.place(id);
          if (indexed && Math.abs(step) < MIN_STRIDE) {
            place.object().lost |= size == 0;
            solver.add(node, InclusionSolver.OPEN);
            return;
          }
          Place moved = indexed ? place.index(step, size) : place.shift(step);
          if (place.object().kind() == MemoryObject.Kind.ANY) {
            Place any =
                heap.any(
                    shapes.layouts().best(place.object().view(moved.offset()), view),
                    instance.function);
            solver.add(node, any == null || view == null ? InclusionSolver.OPEN : solver.id(any));
          } else if (heap.fits(moved, view)) {
            solver.add(node, moved);
          }
        });
  }

  /** Moves each object by the distance that its own vtable gives. */
  private void shiftByVtable(Instance instance, int value, Node node) {
    Body body = instance.function.body();
    int object = body.operand(value, 0);
    long slot = body.immediate(body.operand(body.operand(value, 1), 0));
    Field pointer = shapes.layouts().field(shapes.view(instance.function, object));
    solver.watch(
        node(instance, object),
        id -> {
          Place place = id == InclusionSolver.OPEN ? null : solver.place(id);
          if (place == null || place.object().kind() == MemoryObject.Kind.ANY) {
            solver.add(node, InclusionSolver.OPEN);
          } else if (heap.fits(place, null)) {
            solver.watch(
                heap.cell(place, pointer).loaded(),
                table -> {
                  if (table != InclusionSolver.OPEN && solver.place(table).object().isVtable()) {
                    solver.add(
                        node, place.shift(Vtables.numberAt(solver.place(table).shift(slot))));
                  }
                });
          }
        });
  }

  /** Makes {@code elements} point at any element of the arrays that {@code arrays} points at. */
  public void index(Node arrays, long stride, Node elements) {
    solver.watch(
        arrays,
        id ->
            solver.add(
                elements,
                id == InclusionSolver.OPEN || stride < MIN_STRIDE
                    ? InclusionSolver.OPEN
                    : solver.id(solver.place(id).index(stride, 0))));
  }

  /** Whether an offset steps a cursor, as {@code p++} does, be that a variable or in memory. */
  private static boolean advances(Body body, int value) {
    int base = body.operand(value, 0);
    if (body.op(base) == Op.LOAD && body.immediate(value) != 0 && body.blockOf(value) >= 0) {
      int next = value + 1;
      while (body.op(next) == Op.OFFSET) {
        next++;
      }
      return body.op(next) == Op.STORE
          && body.operand(next, 1) == value
          && Vtables.isSameAddress(body, body.operand(next, 0), body.operand(base, 0));
    }
    return body.op(base) == Op.PHI
        && body.immediate(value) != 0
        && IntStream.range(0, body.operandCount(base))
            .anyMatch(i -> body.operand(base, i) == value);
  }

  public void add(Instance instance, int value) {
    Body body = instance.function.body();
    switch (body.op(value)) {
      case LOAD -> {
        long bytes = carriesAddress(body, value) ? copied(body.immediate(value)) : 0;
        for (int at = 0; at < bytes; at += WORD) {
          load(instance, body.operand(value, 0), at, node(instance, value));
        }
      }
      case STORE, ATOMIC -> {
        int stored = body.operand(value, 1);
        if (Vtables.isTransient(instance.function, instance.call, value, shapes)) {
          return;
        }
        long bytes = carriesAddress(body, stored) ? copied(body.immediate(value)) : 0;
        for (int at = 0; at < bytes; at += WORD) {
          store(instance, body.operand(value, 0), at, node(instance, stored));
        }
        if (body.op(value) == Op.ATOMIC && body.immediate(value) == WORD) {
          load(instance, body.operand(value, 0), 0, node(instance, value));
        }
      }
      case ALLOCA -> node(instance, value);
      case INDEX -> {
        if (Shapes.isVirtualShift(body, value)) {
          node(instance, value);
        }
      }
      case COPY -> copy(instance, value);
      case PHI, SELECT, AGGREGATE -> {
        if (Pairs.extracts(body, value)) {
          pairs.extract(instance, value);
          return;
        }
        for (int i = 0; i < body.operandCount(value); i++) {
          pass(instance, body.operand(value, i), value);
        }
      }
      case AND, OR -> {
        // Tag bits and alignment masks leave the object the same.
        if (body.op(body.operand(value, 1)) == Op.CONSTANT) {
          pass(instance, body.operand(value, 0), value);
        }
      }
      case RETURN -> {
        if (body.operandCount(value) == 1 && carriesAddress(body, body.operand(value, 0))) {
          solver.flow(node(instance, body.operand(value, 0)), instance.result);
          if (Pairs.isPair(body, body.operand(value, 0))) {
            pairs.giveBack(instance, body.operand(value, 0));
          }
        }
      }
      default -> {}
    }
  }

  private void pass(Instance instance, int source, int target) {
    if (carriesAddress(instance.function.body(), source)) {
      solver.flow(node(instance, source), node(instance, target));
    }
  }

  private void copy(Instance instance, int value) {
    Body body = instance.function.body();
    int target = body.operand(value, 0);
    int source = body.operand(value, 1);
    View view =
        shapes
            .layouts()
            .best(shapes.view(instance.function, target), shapes.view(instance.function, source));
    long length =
        instance
            .constant(body.operand(value, 2))
            .orElse(view == null ? 0 : view.type().size() - view.offset());
    long bytes = copied(length);
    for (long at = 0; at + WORD <= bytes; at += WORD) {
      View word = shapes.layouts().shift(view, at);
      if (word == null
          || !(shapes.layouts().leaf(word) instanceof Type.Scalar scalar)
          || scalar.size() == WORD
          || (scalar.size() <= 1 && length <= 4L * WORD)) {
        Node carried = new Node();
        access(instance, source, at, viewOr(instance, source, at, word), carried, true);
        access(instance, target, at, viewOr(instance, target, at, word), carried, false);
      }
    }
  }

  void load(Instance instance, int address, long delta, Node target) {
    access(instance, address, delta, viewOr(instance, address, delta, null), target, true);
  }

  void store(Instance instance, int address, long delta, Node source) {
    access(instance, address, delta, viewOr(instance, address, delta, null), source, false);
  }

  private @Nullable View viewOr(
      Instance instance, int address, long delta, @Nullable View otherwise) {
    View view = shapes.layouts().shift(shapes.view(instance.function, address), delta);
    return shapes.layouts().field(view) == null && otherwise != null ? otherwise : view;
  }

  private void access(
      Instance instance, int address, long delta, @Nullable View view, Node value, boolean load) {
    Body body = instance.function.body();
    Field field = shapes.layouts().field(view);
    Heap.FieldCells shared = field == null ? null : heap.field(field);
    if (shared != null && !load) {
      solver.flow(value, shared.all());
    }
    int base = address;
    long sum = delta;
    for (; body.op(base) == Op.OFFSET && !advances(body, base); base = body.operand(base, 0)) {
      sum += body.immediate(base);
    }
    long offset = sum;
    boolean[] untracked = {false};
    dereferenced.add(node(instance, Shapes.root(body, base)));
    solver.watch(
        node(instance, base),
        id -> {
          Place place = id == InclusionSolver.OPEN ? null : solver.place(id).shift(offset);
          if (shared != null && (place == null || place.object().kind() == MemoryObject.Kind.ANY)) {
            if (!untracked[0]) {
              untracked[0] = true;
              connect(load ? shared.all() : shared.wild(), value, load);
            }
          } else if (place == null) {
            if (load) {
              solver.add(value, InclusionSolver.OPEN);
            }
          } else if (heap.fits(place, view)) {
            Heap.Cell cell = heap.cell(place, field);
            connect(load ? cell.loaded() : cell.stored(), value, load);
          }
        });
  }

  private void connect(Node cell, Node value, boolean load) {
    solver.flow(load ? cell : value, load ? value : cell);
  }

  /**
   * Opens the dereferenced pointers that nothing was seen to reach, as they must come from code or
   * arithmetic that is not followed. Says whether there were any.
   */
  public boolean openUnreached() {
    List<Node> empty = dereferenced.stream().filter(node -> node.size == 0).toList();
    dereferenced.clear();
    empty.forEach(node -> solver.add(node, InclusionSolver.OPEN));
    return !empty.isEmpty();
  }

  private long copied(long bytes) {
    return solver.budgets().allows(Budget.COPIED_BYTES, bytes) ? bytes : Budget.COPIED_BYTES.size();
  }
}
