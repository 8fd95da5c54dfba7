package dev.unknot.pointer.demand;

import dev.unknot.ir.Global;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Place;
import org.jspecify.annotations.Nullable;

/** A place in an object: {@code offset}, plus any multiple of {@code stride} unless that is 0. */
public record Address(Origin origin, long offset, long stride) {
  static final Address LOST = of(Origin.Other.LOST);
  static final Address ANYTHING = of(new Origin.Any(Type.UNKNOWN));

  static Address of(Origin origin) {
    return new Address(origin, 0, 0);
  }

  static Address number(long value) {
    return new Address(Origin.Other.NUMBER, value, 0);
  }

  /** The place that a view describes, in any object of its type. */
  public static Address any(@Nullable View view) {
    return view == null ? ANYTHING : new Address(new Origin.Any(view.type()), view.offset(), 0);
  }

  /** Whether it lies in an object whose making is known. */
  public boolean isObject() {
    return !(origin instanceof Origin.Other) && !isAny();
  }

  public boolean isAny() {
    return origin instanceof Origin.Any;
  }

  /** The function that this is the address of, if it is one. */
  public @Nullable Global function() {
    return origin instanceof Origin.Named named && named.global().isFunction()
        ? named.global()
        : null;
  }

  Address shift(long delta) {
    if (origin instanceof Origin.Any any) {
      return offset + delta >= 0 && offset + delta < any.type().size()
          ? at(offset + delta, 0)
          : ANYTHING;
    }
    return delta == 0 || !isObject() ? this : at(offset + delta, stride);
  }

  Address index(long step) {
    return isObject()
        ? at(offset, Place.gcd(stride, Math.max(1, Math.abs(step))))
        : isAny() && step == 1 ? ANYTHING : this;
  }

  private Address at(long start, long step) {
    return new Address(origin, step == 0 ? start : Math.floorMod(start, step), step);
  }

  /** How far this lies past the start of some bytes, or -1 if it lies outside them. */
  long within(long start, long step, long bytes) {
    long common = Place.gcd(stride, step);
    long distance = common == 0 ? offset - start : Math.floorMod(offset - start, common);
    return distance >= 0 && distance < bytes ? distance : -1;
  }

  /** Whether both can lie in one object whose making is known. */
  boolean sharesObject(Address other) {
    return (origin instanceof Origin.Made one && other.origin instanceof Origin.Made two)
        ? one.site().equals(two.site()) && one.context().agrees(two.context())
        : isObject() && origin.equals(other.origin);
  }
}
