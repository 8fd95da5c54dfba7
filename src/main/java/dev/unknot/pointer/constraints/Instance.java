package dev.unknot.pointer.constraints;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.solver.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a function's constraints: the copy that all callers share, or a clone for one call.
 */
public final class Instance {
  public final Global function;
  final @Nullable Instance parent;
  final @Nullable Call call;
  final int depth;
  public final @Nullable Node[] nodes;
  public final Node result = new Node();
  public final Map<Call, Instance> callees = new LinkedHashMap<>(2);

  /** How many calls and outside callers enter this copy, and one of them. */
  public int entries;

  public @Nullable Instance caller;
  public @Nullable Site calledAt;
  public boolean calledFromOutside;
  private @Nullable Map<Integer, Node> members;

  public Instance(Global function, @Nullable Instance parent, @Nullable Call call) {
    this.function = function;
    this.parent = parent;
    this.call = call;
    depth = parent == null ? 0 : parent.depth + 1;
    nodes = new Node[function.body().size()];
  }

  Node node(int value) {
    Node node = nodes[value];
    if (node == null) {
      node = new Node();
      nodes[value] = node;
    }
    return node;
  }

  /** The set of one member of a {@linkplain Pairs pair}. */
  Node member(int value, int member) {
    if (members == null) {
      members = new HashMap<>(4);
    }
    return members.computeIfAbsent(2 * value + member, unused -> new Node());
  }

  /** The copy that {@code call} enters from this one. */
  public @Nullable Instance callee(Call call) {
    return callees.get(call);
  }

  /** A value that is the same constant whenever this copy runs. */
  OptionalLong constant(int value) {
    Body body = function.body();
    if (body.op(value) == Op.CONSTANT) {
      return OptionalLong.of(body.immediate(value));
    }
    if (body.op(value) == Op.PARAMETER
        && parent != null
        && call != null
        && call.argument(value) >= 0) {
      return parent.constant(call.argument(value));
    }
    return OptionalLong.empty();
  }

  public boolean runsOnce(Shapes shapes) {
    if (calledFromOutside || entries > 1) {
      return false;
    }
    return caller == null || (!shapes.repeats(requireNonNull(calledAt)) && caller.runsOnce(shapes));
  }

  /** The calls that this copy is made for, innermost first. */
  public List<Call> calls() {
    List<Call> calls = new ArrayList<>();
    for (Instance at = this; at.call != null; at = requireNonNull(at.parent)) {
      calls.add(at.call);
    }
    return calls;
  }

  public Global function() {
    return function;
  }
}
