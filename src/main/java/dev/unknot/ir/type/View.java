package dev.unknot.ir.type;

import org.jspecify.annotations.Nullable;

/** What the source says an address points at: a byte offset within an object of some type. */
public record View(Type type, long offset) {
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof View that && offset == that.offset && type.equals(that.type));
  }

  @Override
  public int hashCode() {
    return type.hashCode() * 31 + (int) offset;
  }
}
