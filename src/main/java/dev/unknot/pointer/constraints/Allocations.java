package dev.unknot.pointer.constraints;

import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;

/** Makes the objects of modelled calls: memory, locks and thread handles. */
public record Allocations(
    InclusionSolver solver, Heap heap, Shapes shapes, Constraints constraints) {
  /** Makes a new object the call's result, or stores it through the argument {@code through}. */
  public void deliver(Instance caller, int site, int through, MemoryObject object) {
    Node node = through < 0 || through == site ? constraints.node(caller, site) : new Node();
    solver.add(node, Place.start(object));
    if (through >= 0 && through != site) {
      constraints.store(caller, through, 0, node);
    }
  }

  /** A heap object takes the type that the first typed pointer to it has, in a wrapper's caller. */
  public MemoryObject allocate(Instance caller, Call call) {
    View view = shapes.view(caller.function, call.site().value());
    Site made = call.site();
    for (Instance at = caller;
        (view == null || view.type() instanceof Type.Scalar)
            && at.call != null
            && at.parent != null
            && isReturned(made);
        at = at.parent) {
      made = at.call.site();
      view = shapes.view(at.parent.function, made.value());
    }
    Type type = view == null ? Type.UNKNOWN : view.type();
    MemoryObject object = heap.create(MemoryObject.Kind.HEAP, caller, call.site().value(), type);
    long size = 1;
    for (int i = 0; i < call.arguments(); i++) {
      size *= caller.constant(call.argument(i)).orElse(0);
    }
    object.exactType = type instanceof Type.Named && size == type.size();
    return object;
  }

  private static boolean isReturned(Site pointer) {
    Body body = pointer.body();
    return Shapes.results(body)
        .flatMap(result -> Shapes.roots(body, result))
        .anyMatch(root -> root == pointer.value() || body.op(root) == Op.LOAD);
  }
}
