package dev.unknot.pointer.constraints;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Knows which of an object's vtable pointers lasts. Its bases' constructors and its destructors
 * store others for a moment, and counting those would let every call reach every overridden method.
 */
public final class Vtables {
  private static final Pattern CONSTRUCTOR = Pattern.compile("_Z.*C[12](B\\d+\\w+?)?[EI].*");
  private static final Pattern DESTRUCTOR = Pattern.compile("_Z.*D[012](B\\d+\\w+?)?Ev");

  private Vtables() {}

  /**
   * Whether a store sets a vtable pointer that is replaced before, or only set after, the object is
   * used.
   */
  public static boolean isTransient(
      Global function, @Nullable Call call, int store, Shapes shapes) {
    if (!setsVtable(function, store)) {
      return false;
    }
    Body body = function.body();
    int object = Shapes.root(body, body.operand(store, 0));
    if (body.op(object) == Op.PARAMETER
        && (isDestructor(function) || (call != null && constructsBase(call)))) {
      return true;
    }
    // Inlined constructors store the pointers one after the other, and undo that if one throws.
    ControlFlow flow = shapes.flow(function);
    return flow.isExceptional(store)
        || IntStream.range(store + 1, body.size())
            .anyMatch(
                later ->
                    body.op(later) == Op.STORE
                        && setsVtable(function, later)
                        && isSameAddress(body, body.operand(later, 0), body.operand(store, 0))
                        && !flow.isExceptional(later)
                        && !isDestructors(body.location(later)))
        || isDestructors(body.location(store));
  }

  private static boolean isDestructors(Location code) {
    return code.function().contains("::~");
  }

  /**
   * Whether a call constructs a part of an object whose vtable pointer the caller then sets itself.
   */
  static boolean constructsBase(Call call) {
    Body body = call.site().body();
    return call.arguments() > 0
        && call.argument(0) >= 0
        && isConstructor(call.callee())
        && IntStream.range(call.site().value(), body.size())
            .anyMatch(
                later ->
                    body.op(later) == Op.STORE
                        && setsVtable(call.caller(), later)
                        && isSameAddress(body, body.operand(later, 0), call.argument(0)));
  }

  public static boolean isConstructor(Global function) {
    return CONSTRUCTOR.matcher(function.symbol().name()).matches();
  }

  public static boolean isDestructor(Global function) {
    return DESTRUCTOR.matcher(function.symbol().name()).matches();
  }

  /** Whether an instruction stores the address of a vtable. */
  public static boolean setsVtable(Global function, int store) {
    return function.body().op(store) == Op.STORE
        && Shapes.isInVtable(function, function.body().operand(store, 1));
  }

  /** The functions that some vtable lists. */
  public static Set<Global> methods(Program program) {
    return program.globals().stream()
        .filter(Global::isVtable)
        .flatMap(
            table ->
                table.symbol().initializer().stream()
                    .filter(datum -> datum.symbol() >= 0)
                    .map(datum -> table.resolve(datum.symbol())))
        .collect(Collectors.toSet());
  }

  /**
   * Whether the standard library calls a virtual method. In other code, a struct that begins with a
   * pointer to a table of functions looks the same.
   */
  public static boolean isVirtualInLibrary(Site call) {
    Body body = call.body();
    int selector = body.operand(call.value(), 0);
    if (!call.location().library()
        || body.op(selector) != Op.LOAD
        || body.operandCount(call.value()) < 2) {
      return false;
    }
    int table = Shapes.root(body, body.operand(selector, 0));
    return body.op(table) == Op.LOAD && body.operand(table, 0) == body.operand(call.value(), 1);
  }

  /** The integer at a place in a vtable. */
  static long numberAt(Place slot) {
    return slot.object().owner().symbol().initializer().stream()
        .filter(datum -> datum.offset() == slot.offset() && datum.symbol() < 0)
        .mapToLong(Symbol.Datum::value)
        .findFirst()
        .orElse(0);
  }

  static boolean isSameAddress(Body body, int first, int second) {
    return Shapes.root(body, first) == Shapes.root(body, second)
        && offset(body, first) == offset(body, second);
  }

  private static long offset(Body body, int address) {
    return body.op(address) == Op.OFFSET
        ? body.immediate(address) + offset(body, body.operand(address, 0))
        : 0;
  }
}
