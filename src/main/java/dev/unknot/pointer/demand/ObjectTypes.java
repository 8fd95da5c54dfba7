package dev.unknot.pointer.demand;

import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says what the source takes a traced address for, and so which addresses can be one. */
public final class ObjectTypes {
  private final Memory memory;
  private final Layouts layouts;
  private final Map<Origin, Type> types = new HashMap<>();

  ObjectTypes(Memory memory) {
    this.memory = memory;
    layouts = memory.layouts();
  }

  public @Nullable View viewOf(Address address) {
    Type type = types.computeIfAbsent(address.origin(), this::typeOf);
    View start = layouts.start(type);
    return start == null || (address.stride() != 0 && address.stride() != type.size())
        ? null
        : layouts.shift(start, address.offset());
  }

  /**
   * A new object has the type of the first typed pointer to it, in a wrapper's caller if need be.
   */
  private Type typeOf(Origin origin) {
    if (!(origin instanceof Origin.Made made)) {
      return origin instanceof Origin.Any any
          ? any.type()
          : origin instanceof Origin.Named named
                  && !named.global().isFunction()
                  && !named.global().isVtable()
              ? named.global().symbol().type()
              : Type.UNKNOWN;
    }
    Site site = made.site();
    for (CallString context = made.context(); ; context = context.outer()) {
      View view =
          memory
              .layouts()
              .best(asFirstPassed(site), memory.shapes().view(site.function(), site.value()));
      Call call = context.call();
      if (view != null && !(view.type() instanceof Type.Scalar)) {
        return view.type();
      } else if (call == null || !Shapes.isReturned(site)) {
        return Type.UNKNOWN;
      }
      site = call.site();
    }
  }

  /** What the first function that is called on an object, such as its constructor, takes it for. */
  private @Nullable View asFirstPassed(Site object) {
    Body body = object.body();
    return IntStream.range(object.value() + 1, body.size())
        .filter(
            value ->
                body.op(value) == Op.CALL
                    && body.operandCount(value) > 1
                    && body.operand(value, 1) == object.value())
        .limit(1)
        .boxed()
        .flatMap(value -> memory.calls().at(new Site(object.function(), value)).stream())
        .filter(
            call ->
                call.entersBody()
                    && call.resolution() == Call.Resolution.DIRECT
                    && call.argument(0) == object.value())
        .findFirst()
        .map(call -> memory.shapes().view(call.callee(), 0))
        .orElse(null);
  }

  public boolean overlap(Address one, Address other) {
    return (one.isAny() || other.isAny())
        ? mayBeOnePlace(viewOf(one), viewOf(other))
        : one.sharesObject(other) && one.within(other.offset(), other.stride(), 1) >= 0;
  }

  /** Whether two views do not reach one field through different members of outer structs. */
  boolean mayBeOnePlace(@Nullable View first, @Nullable View second) {
    Field field = layouts.field(first);
    if (first == null || second == null || field == null || !field.equals(layouts.field(second))) {
      return true;
    }
    return layouts.endAlike(first, second);
  }
}
