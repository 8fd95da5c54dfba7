package dev.unknot.concurrency.lock;

import dev.unknot.pointer.Place;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** A lock that an access path may denote: a class, and the place if it is known. */
public record LockId(LockClass family, @Nullable Place place) {
  public boolean mayAlias(LockId other) {
    return (place != null && other.place != null)
        ? place.overlaps(other.place)
        : family.equals(other.family);
  }

  public static boolean mayAlias(Collection<LockId> first, Collection<LockId> second) {
    for (LockId one : first) {
      for (LockId other : second) {
        if (one.mayAlias(other)) {
          return true;
        }
      }
    }
    return false;
  }

  public static boolean shareClass(Collection<LockId> first, Collection<LockId> second) {
    return first.stream()
        .anyMatch(one -> second.stream().anyMatch(other -> one.family.equals(other.family)));
  }

  @Override
  public String toString() {
    return family.name()
        + (place == null
            ? ""
            : "@" + place.object() + "+" + place.offset() + (place.stride() == 0 ? "" : "[]"));
  }
}
