package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.context.Trace;
import dev.unknot.evidence.Verdict;
import dev.unknot.ir.Location;
import dev.unknot.ir.type.Layouts;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.SharedPointers;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * Can each shared_ptr on the way own what it is taken to destroy? The call graph knows that only
 * where the pointer's destructor is inlined.
 */
final class CalleeRefinement implements Refinement {
  private static final Verdict OTHER_TYPE =
      new Verdict.Refuted("a shared_ptr would have to destroy an object of another type");

  private final SharedPointers pointers;
  private final IdentityHashMap<Trace, Boolean> known = new IdentityHashMap<>();

  CalleeRefinement(Layouts layouts) {
    pointers = new SharedPointers(layouts);
  }

  @Override
  public String name() {
    return "callees";
  }

  @Override
  public Verdict judge(Line line) {
    return known.computeIfAbsent(
            line.last().at().trace(), trace -> destroysOtherType(trace.calls()))
        ? OTHER_TYPE
        : Verdict.holds();
  }

  private boolean destroysOtherType(List<Call> chain) {
    String pointee = null;
    for (Call call : chain) {
      Location code = call.site().location();
      String owner = StandardLibrary.sharedPointee(code);
      pointee = owner != null ? owner : code.outermost().library() ? pointee : null;
      if (call.resolution() != Call.Resolution.DIRECT
          && StandardLibrary.controlledType(call.callee()) != null) {
        if (pointers.cannotOwn(pointee, call.callee())) {
          return true;
        }
        pointee = null;
      }
    }
    return false;
  }
}
