package dev.unknot.pointer;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * What a pointer may point at.
 *
 * @param open whether it may also point at something that is not listed
 */
public record Targets(Set<Place> places, boolean open) {
  public static final Targets UNKNOWN = new Targets(Set.of(), true);

  /** Whether the listed places are all there is, and each is a real object. */
  public boolean isClosed() {
    return !open
        && !places.isEmpty()
        && places.stream().noneMatch(place -> place.object().kind() == MemoryObject.Kind.ANY);
  }

  public Targets map(UnaryOperator<Place> change) {
    Set<Place> changed = new LinkedHashSet<>();
    places.forEach(place -> changed.add(change.apply(place)));
    return new Targets(changed, open);
  }

  public Targets union(Targets other) {
    Set<Place> both = new LinkedHashSet<>(places);
    both.addAll(other.places);
    return new Targets(both, open || other.open);
  }
}
