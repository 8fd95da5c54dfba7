package dev.unknot.pointer.demand;

import dev.unknot.ir.Global;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a value was traced to, apart from null.
 *
 * @param shown addresses that have a way to the value on which each object was followed
 * @param possible all that it can be, or null if no trace came to an end
 * @param exact whether the two are the same, since nothing had to be merged
 */
public record Answer(List<Address> shown, @Nullable List<Address> possible, boolean exact) {
  static final Answer NONE = new Answer(List.of(), null, false);

  /** The functions that it can be; none if those are not all known. */
  public Set<Global> functions() {
    return possible == null || possible.stream().anyMatch(Address::isAny)
        ? Set.of()
        : possible.stream()
            .flatMap(address -> Stream.ofNullable(address.function()))
            .collect(Collectors.toSet());
  }
}
