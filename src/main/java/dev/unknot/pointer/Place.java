package dev.unknot.pointer;

import org.jspecify.annotations.Nullable;

/**
 * An address within an object. With a stride it is any of {@code offset + k * stride} below {@code
 * offset + span}, as a variable index gives.
 */
public record Place(MemoryObject object, long offset, long stride, long span) {
  public static final long UNBOUNDED = 1L << 40;

  public static Place start(MemoryObject object) {
    return new Place(object, 0, 0, 0);
  }

  public Place shift(long delta) {
    long moved = span == UNBOUNDED ? Math.floorMod(offset + delta, stride) : offset + delta;
    return delta == 0 ? this : new Place(object, moved, stride, span);
  }

  /** Any element of an array of {@code size} bytes that starts here; 0 if the size is not known. */
  public Place index(long step, long size) {
    long common = gcd(stride, Math.abs(step));
    if (stride != 0) {
      return span == UNBOUNDED
          ? new Place(object, offset % common, common, span)
          : new Place(object, offset, common, span);
    }
    if (size > 0) {
      return new Place(object, offset, common, size);
    }
    // A decayed pointer may walk either way, but only within the array that it points into.
    return new Place(object, Math.floorMod(offset, common), common, UNBOUNDED);
  }

  public boolean overlaps(Place other) {
    if (!object.equals(other.object)) {
      return false;
    }
    long common = gcd(stride, other.stride);
    if (common == 0) {
      return offset == other.offset;
    }
    return (offset - other.offset) % common == 0
        && offset < other.offset + Math.max(other.span, 1)
        && other.offset < offset + Math.max(span, 1);
  }

  /** How many addresses this stands for within one object; very many if that is not known. */
  public long elements() {
    long size =
        span == UNBOUNDED && object.exactType && object.type().size() > 0
            ? object.type().size()
            : span;
    return stride == 0 ? 1 : (size + stride - 1) / stride;
  }

  public static long gcd(long first, long second) {
    return second == 0 ? first : gcd(second, first % second);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Place that
            && object.equals(that.object)
            && offset == that.offset
            && stride == that.stride
            && span == that.span);
  }

  @Override
  public int hashCode() {
    return (object.hashCode() * 1031 + (int) offset) * 31 + (int) stride;
  }
}
