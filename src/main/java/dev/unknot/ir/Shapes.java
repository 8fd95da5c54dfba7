package dev.unknot.ir;

import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Facts about each function that need no other analysis, computed when first asked for. */
public final class Shapes {
  private static final Pattern TUPLE_PART =
      Pattern.compile("std::(__1::)?(_Tuple_impl|_Head_base|__tuple_leaf)<");

  private final Layouts layouts;
  private final @Nullable ControlFlow[] flows;
  private final Map<Global, @Nullable View[]> views = new HashMap<>();

  public Shapes(Program program) {
    layouts = new Layouts(program);
    flows = new ControlFlow[program.globals().size()];
  }

  public Layouts layouts() {
    return layouts;
  }

  public ControlFlow flow(Global function) {
    ControlFlow flow = flows[function.id()];
    if (flow == null) {
      flow = new ControlFlow(function.body());
      flows[function.id()] = flow;
    }
    return flow;
  }

  public boolean repeats(Site site) {
    return flow(site.function()).repeats(site.value());
  }

  /** What a value points at, judged by variables, declared types and LLVM's own hints. */
  public @Nullable View view(Global function, int value) {
    return views.computeIfAbsent(function, this::infer)[value];
  }

  /** The value that an address is computed from by offsets and indices. */
  public static int root(Body body, int value) {
    while (body.op(value) == Op.OFFSET || body.op(value) == Op.INDEX) {
      value = body.operand(value, 0);
    }
    return value;
  }

  private @Nullable View[] infer(Global function) {
    Body body = function.body();
    @Nullable View[] result = new View[body.size()];
    for (Variable variable : body.variables()) {
      Type type =
          variable.inMemory()
              ? variable.type()
              : variable.type() instanceof Type.Pointer pointer ? pointer.target() : Type.UNKNOWN;
      if (body.op(variable.value()) != Op.CONSTANT && body.op(variable.value()) != Op.UNKNOWN) {
        result[variable.value()] = layouts.best(result[variable.value()], layouts.start(type));
      }
    }
    for (int value = 0; value < body.size(); value++) {
      if (body.isPointer(value)) {
        result[value] = layouts.best(derive(function, value, result), result[value]);
      }
    }
    return result;
  }

  private @Nullable View derive(Global function, int value, @Nullable View[] known) {
    Body body = function.body();
    return switch (body.op(value)) {
      case SYMBOL -> {
        Global global = function.resolve(body.immediate(value));
        yield global.isFunction() || global.isVtable()
            ? null
            : layouts.start(global.symbol().type());
      }
      case ALLOCA -> known[value] != null ? null : layouts.start(body.hint(value));
      case LOAD -> layouts.pointee(known[body.operand(value, 0)]);
      case OFFSET, INDEX ->
          isInVtable(function, value) || isVirtualShift(body, value)
              ? null
              : deriveAddress(body, value, known);
      case CALL -> {
        int callee = body.operand(value, 0);
        yield body.op(callee) == Op.SYMBOL
                && function.resolve(body.immediate(callee)).symbol().type()
                    instanceof Type.Pointer pointer
            ? layouts.start(pointer.target())
            : null;
      }
      case PHI, SELECT -> known[value] != null ? null : common(body, value, known);
      default -> null;
    };
  }

  private @Nullable View deriveAddress(Body body, int value, @Nullable View[] known) {
    int base = body.operand(value, 0);
    View view = layouts.best(known[base], layouts.start(body.hint(value)));
    if (known[base] == null && body.op(base) != Op.CONSTANT) {
      known[base] = view;
    }
    if (view == null || body.op(value) == Op.INDEX) {
      return view;
    }
    long delta = body.immediate(value);
    View shifted = layouts.shift(view, delta);
    boolean nextElement =
        shifted == null
            && view.type().size() > 1
            && !isTuplePart(view.type())
            && (delta % view.type().size() == 0 || view.type().equals(body.hint(value)));
    return nextElement
        ? new View(view.type(), Math.floorMod(view.offset() + delta, view.type().size()))
        : shifted;
  }

  /** What lies past a part of a tuple is the next part, which is of another type. */
  private static boolean isTuplePart(Type type) {
    return type instanceof Type.Named named && TUPLE_PART.matcher(named.name()).lookingAt();
  }

  /**
   * Whether an address is a C++ object's, moved by a distance from its vtable: to a virtual base,
   * or back from one.
   */
  public static boolean isVirtualShift(Body body, int value) {
    if (body.op(value) != Op.INDEX
        || body.immediate(value) != 1
        || body.op(body.operand(value, 1)) != Op.LOAD) {
      return false;
    }
    int slot = body.operand(body.operand(value, 1), 0);
    return body.op(slot) == Op.OFFSET
        && body.immediate(slot) < 0
        && body.op(body.operand(slot, 0)) == Op.LOAD
        && body.operand(body.operand(slot, 0), 0) == body.operand(value, 0);
  }

  private static @Nullable View common(Body body, int value, @Nullable View[] known) {
    View common = null;
    for (int i = 0; i < body.operandCount(value); i++) {
      View view = known[body.operand(value, i)];
      if (view != null && common != null && !view.equals(common)) {
        return null;
      }
      common = view == null ? common : view;
    }
    return common;
  }

  /** Whether an address is computed from that of a vtable. */
  public static boolean isInVtable(Global function, int value) {
    Body body = function.body();
    int root = root(body, value);
    return body.op(root) == Op.SYMBOL && function.resolve(body.immediate(root)).isVtable();
  }

  /**
   * The {@linkplain #root roots} that phis can choose for a pointer. Paths can be exponentially
   * many, so each phi is read once.
   */
  public static IntStream roots(Body body, int pointer) {
    BitSet seen = new BitSet();
    Deque<Integer> work = new ArrayDeque<>(List.of(pointer));
    for (Integer next = work.poll(); next != null; next = work.poll()) {
      int root = root(body, next);
      for (int i = 0;
          !seen.get(root) && body.op(root) == Op.PHI && i < body.operandCount(root);
          i++) {
        work.add(body.operand(root, i));
      }
      seen.set(root);
    }
    return seen.stream().filter(root -> body.op(root) != Op.PHI);
  }

  /** The values that a function returns. */
  public static IntStream results(Body body) {
    return IntStream.range(0, body.blocks())
        .map(body::terminator)
        .filter(last -> body.op(last) == Op.RETURN && body.operandCount(last) == 1)
        .map(last -> body.operand(last, 0));
  }

  /** Whether a function can return a pointer that it has computed. */
  public static boolean isReturned(Site pointer) {
    Body body = pointer.body();
    return results(body)
        .flatMap(result -> roots(body, result))
        .anyMatch(root -> root == pointer.value());
  }

  /** What a value adds to one that is read from memory, if it is such a sum; else 0. */
  public static long stepOf(Body body, int value) {
    Op op = body.op(value);
    if (op.isCast()) {
      return stepOf(body, body.operand(value, 0));
    } else if ((op != Op.ADD && op != Op.SUB) || body.op(body.operand(value, 1)) != Op.CONSTANT) {
      return 0;
    }
    int old = body.operand(value, 0);
    return body.op(body.op(old).isCast() ? body.operand(old, 0) : old) == Op.LOAD
        ? (op == Op.ADD ? 1 : -1) * body.immediate(body.operand(value, 1))
        : 0;
  }

  /** How a value is read from memory, so that two loads of one address are equal. */
  public static Object expression(Body body, int value) {
    return body.op(value) == Op.LOAD || body.op(value) == Op.OFFSET
        ? List.of(body.op(value), body.immediate(value), expression(body, body.operand(value, 0)))
        : value;
  }
}
