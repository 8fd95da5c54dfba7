package dev.unknot.pointer;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells objects that only their creator can reach from those that may have been published. */
public final class EscapeAnalysis {
  private final CallGraph calls;
  private final Shapes shapes;
  private final Map<Site, List<Integer>> escapes = new HashMap<>();
  private final Map<Global, Boolean> factories = new HashMap<>();

  EscapeAnalysis(CallGraph calls, Shapes shapes) {
    this.calls = calls;
    this.shapes = shapes;
  }

  /** Whether a value is a stack object, or a new heap object that its allocator did not publish. */
  public boolean isFresh(Site site) {
    Op op = site.body().op(site.value());
    Call call = op == Op.CALL ? calls.only(site) : null;
    return op == Op.ALLOCA
        || (call != null
            && (call.is(Role.ALLOCATE)
                || (call.entersBody()
                    && site.body().isPointer(site.value())
                    && isFactory(call.callee()))));
  }

  private boolean isFactory(Global function) {
    Boolean known = factories.putIfAbsent(function, false);
    if (known != null) {
      return known;
    }
    Body body = function.body();
    boolean fresh = true;
    for (int block = 0; block < body.blocks() && fresh; block++) {
      int exit = body.terminator(block);
      fresh =
          body.op(exit) != Op.RETURN
              || (body.operandCount(exit) == 1 && isPrivate(function, body.operand(exit, 0)));
    }
    factories.put(function, fresh);
    return fresh;
  }

  private boolean isPrivate(Global function, int value) {
    return Shapes.roots(function.body(), value)
        .mapToObj(root -> new Site(function, root))
        .allMatch(
            root ->
                root.body().op(root.value()) == Op.CONSTANT
                    || (isFresh(root) && escapes(root).isEmpty()));
  }

  /**
   * Whether the object that {@code pointer} points at may have been published before an
   * instruction.
   */
  public boolean escapesBefore(Site pointer, int instruction) {
    ControlFlow flow = shapes.flow(pointer.function());
    Body body = pointer.body();
    for (int escape : escapes(pointer)) {
      // In a loop, what an earlier round published is another object.
      boolean earlierRound =
          escape >= instruction
              && flow.repeats(pointer.value())
              && flow.loopOf(body.blockOf(escape)) == flow.loopOf(pointer.block());
      if (!earlierRound && flow.mayPrecede(escape, instruction)) {
        return true;
      }
    }
    return false;
  }

  /** Whether a pointer is stored or handed to another thread anywhere. */
  public boolean everEscapes(Site pointer) {
    return !escapes(pointer).isEmpty();
  }

  private List<Integer> escapes(Site pointer) {
    List<Integer> known = escapes.putIfAbsent(pointer, List.of());
    if (known != null) {
      return known;
    }
    Body body = pointer.body();
    BitSet derived = new BitSet();
    derived.set(pointer.value());
    List<Integer> found = new ArrayList<>();
    for (int value = Math.max(pointer.value() + 1, body.start(0)); value < body.size(); value++) {
      Op op = body.op(value);
      for (int i = 0; i < body.operandCount(value); i++) {
        if (!derived.get(body.operand(value, i))) {
          continue;
        }
        if (op == Op.CALL
            ? keeps(new Site(pointer.function(), value), i - 1)
            : (op == Op.STORE || op == Op.ATOMIC)
                && i == 1
                && (!derived.get(body.operand(value, 0))
                    || StandardLibrary.sharesFromThis(body.location(value)))) {
          found.add(value);
        } else if (op == Op.OFFSET
            || op == Op.INDEX
            || op == Op.PHI
            || op == Op.SELECT
            || op == Op.AGGREGATE) {
          derived.set(value);
        }
      }
    }
    escapes.put(pointer, found);
    return found;
  }

  private boolean keeps(Site site, int position) {
    for (Call call : calls.at(site)) {
      Primitive primitive = call.primitive();
      if (primitive != null
          ? (primitive.role() == Role.SPAWN && primitive.arguments().contains(position))
              || primitive.role() == Role.TABLE
              || (primitive.role() == Role.QUEUE_SEND && !primitive.indirect())
          : call.kind() == Call.Kind.PLAIN
              && (!call.callee().hasBody()
                  || (position >= 0
                      && position < call.callee().body().parameters()
                      && everEscapes(new Site(call.callee(), position))))) {
        return true;
      }
    }
    return calls.at(site).isEmpty();
  }
}
