package dev.unknot.concurrency.access;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.ir.Site;
import dev.unknot.pointer.MemoryObject;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A variable or field of one object, or a field of all the objects that cannot be told apart.
 *
 * @param object null in the second case
 */
public record SharedLocation(@Nullable MemoryObject object, List<Use> uses) {
  /**
   * How regularly one class of locks is held over a location.
   *
   * @param guarded the lines that access it with the lock, among {@code lines}
   * @param meant whether it is held over a write, and by several threads, as a mere outer lock of
   *     one is not
   * @param overReads whether it is ever held over a read
   */
  public record Discipline(LockId lock, int guarded, int lines, boolean meant, boolean overReads) {
    public double share() {
      return (double) guarded / lines;
    }
  }

  /** The uses made once threads may be running. */
  public List<Use> late() {
    return uses.stream().filter(use -> !use.early()).toList();
  }

  /** One entry for each class of locks that is ever held over it, the most regular first. */
  public List<Discipline> disciplines() {
    List<Use> late = late();
    Map<LockClass, LockId> locks = new LinkedHashMap<>();
    for (Use use : late) {
      // Of locks that are held equally often, the innermost is the one that is meant.
      for (int i = use.guards().size() - 1; i >= 0; i--) {
        use.guards().get(i).ids().forEach(id -> locks.putIfAbsent(id.family(), id));
      }
    }
    return locks.values().stream()
        .map(
            lock -> {
              // A line that runs both with the lock and without it counts on both sides.
              Map<Boolean, Set<Object>> lines =
                  late.stream()
                      .collect(
                          Collectors.partitioningBy(
                              use -> use.holds(lock.family()),
                              Collectors.mapping(SharedLocation::line, Collectors.toSet())));
              int guarded = requireNonNull(lines.get(true)).size();
              List<Use> under = late.stream().filter(use -> use.holds(lock.family())).toList();
              boolean several =
                  under.stream()
                      .anyMatch(
                          use ->
                              !use.thread().isUnique()
                                  || !use.thread().equals(under.get(0).thread()));
              return new Discipline(
                  lock,
                  guarded,
                  guarded + requireNonNull(lines.get(false)).size(),
                  several && under.stream().anyMatch(use -> use.access().writes()),
                  under.stream().anyMatch(use -> !use.access().writes()));
            })
        .sorted(Comparator.comparingDouble(Discipline::share).reversed())
        .toList();
  }

  private static Object line(Use use) {
    Site site = use.access().site();
    return site.location().line() == 0 ? site : List.of(site.function(), site.location().line());
  }
}
