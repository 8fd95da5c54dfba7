package dev.unknot.pointer.constraints;

import dev.unknot.ir.Global;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * A shared_ptr destroys only an object of its own type, of a type derived from that, or of which
 * that is a part.
 */
public record SharedPointers(Layouts layouts) {
  /**
   * Whether a function is one of the control block of what a shared_ptr to some type cannot own.
   */
  public boolean cannotOwn(@Nullable String pointee, Global manager) {
    Struct pointed = named(pointee);
    Struct object = pointed == null ? null : named(StandardLibrary.controlledType(manager));
    return pointed != null
        && object != null
        && !contains(object.type(), pointed.type())
        && !contains(pointed.type(), object.type());
  }

  private @Nullable Struct named(@Nullable String type) {
    return type == null ? null : layouts.struct(new Type.Named(type, 0));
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
