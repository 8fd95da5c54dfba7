package dev.unknot.ir;

import org.jspecify.annotations.Nullable;

/** A value of a function, usually an instruction. */
public record Site(Global function, int value) implements Comparable<Site> {
  public Body body() {
    return function.body();
  }

  public int block() {
    return body().blockOf(value);
  }

  public Location location() {
    return body().location(value);
  }

  @Override
  public int compareTo(Site other) {
    int order = Integer.compare(function.id(), other.function.id());
    return order != 0 ? order : Integer.compare(value, other.value);
  }

  @Override
  public String toString() {
    return function + ":" + location().line();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Site that && value == that.value && function.equals(that.function));
  }

  @Override
  public int hashCode() {
    return function.id() * 1031 + value;
  }
}
