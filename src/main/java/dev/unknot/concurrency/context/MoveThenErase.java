package dev.unknot.concurrency.context;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Recognises the way to destroy an element outside a lock: move it out of its container, and erase
 * the empty shell.
 */
final class MoveThenErase {
  private static final Pattern ERASING = Pattern.compile("::(erase|pop|pop_front|pop_back)(<|$)");
  private static final Pattern OWNER = Pattern.compile("(unique_ptr|shared_ptr|::function)<");

  private MoveThenErase() {}

  /** Whether a frame erases from a container, and always empties an owner on the heap before. */
  static boolean erasesEmptied(Trace frame, Shapes shapes) {
    Site call = frame.call().site();
    if (!call.location().isWithin(ERASING) && !erases(frame.call().callee())) {
      return false;
    }
    Body body = call.body();
    return IntStream.range(body.start(0), call.value())
        .anyMatch(
            value ->
                empties(body, value)
                    && shapes.flow(call.function()).alwaysPrecedes(value, call.value()));
  }

  private static boolean erases(Global function) {
    return function.symbol().location().isWithin(ERASING);
  }

  private static boolean empties(Body body, int value) {
    boolean zeroes =
        (body.op(value) == Op.STORE || body.op(value) == Op.FILL)
            && body.op(body.operand(value, 1)) == Op.CONSTANT
            && body.immediate(body.operand(value, 1)) == 0;
    Op object = zeroes ? body.op(Shapes.root(body, body.operand(value, 0))) : Op.UNKNOWN;
    return (object == Op.LOAD || object == Op.PHI || object == Op.CALL)
        && body.location(value).isWithin(OWNER)
        && !body.location(value).isWithin(ERASING);
  }
}
