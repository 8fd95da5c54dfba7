package dev.unknot.pointer.constraints;

import dev.unknot.ir.Shapes;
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
    for (Instance at = caller;
        (view == null || view.type() instanceof Type.Scalar)
            && at.call != null
            && at.parent != null
            && at.call.site().body().isPointer(at.call.site().value());
        at = at.parent) {
      view = shapes.view(at.parent.function, at.call.site().value());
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
}
