package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.context.Trace;
import dev.unknot.evidence.Verdict;
import dev.unknot.ir.Location;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Can each call through a pointer reach its callee, in this chain? A shared_ptr destroys only an
 * object of its own type, of a type derived from that, or of which that is a part.
 */
final class CalleeRefinement implements Refinement {
  private static final Verdict OTHER_TYPE =
      new Verdict.Refuted("a shared_ptr would have to destroy an object of another type");

  private final Layouts layouts;
  private final IdentityHashMap<Trace, Boolean> known = new IdentityHashMap<>();

  CalleeRefinement(Layouts layouts) {
    this.layouts = layouts;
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
    Struct pointee = null;
    for (Call call : chain) {
      Location code = call.site().location();
      String owner = StandardLibrary.sharedPointee(code);
      pointee = owner != null ? named(owner) : code.outermost().library() ? pointee : null;
      String owned =
          call.resolution() == Call.Resolution.DIRECT
              ? null
              : StandardLibrary.controlledType(call.callee());
      Struct object = owned == null ? null : named(owned);
      if (pointee != null
          && object != null
          && !contains(object.type(), pointee.type())
          && !contains(pointee.type(), object.type())) {
        return true;
      }
      pointee = owned == null ? pointee : null;
    }
    return false;
  }

  private @Nullable Struct named(String type) {
    return layouts.struct(new Type.Named(type, 0));
  }

  /** A class that is only declared may have any part. */
  private boolean contains(Type whole, Type.Named part) {
    if (whole instanceof Type.Array array) {
      return contains(array.element(), part);
    }
    Struct struct = layouts.struct(whole);
    return whole instanceof Type.Named named
        && (named.name().equals(part.name())
            || struct == null
            || struct.members().stream().anyMatch(member -> contains(member.type(), part)));
  }
}
