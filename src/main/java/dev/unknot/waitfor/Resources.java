package dev.unknot.waitfor;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.pointer.Place;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the graph's nodes. A lock is one place if all of its class's objects are known and few, and
 * else the whole class.
 */
final class Resources {
  private final Budgets budgets;
  private final List<Resource> all = new ArrayList<>();
  private final Map<LockClass, Set<LockId>> members = new HashMap<>();
  private final Map<LockId, Resource> locks = new HashMap<>();
  private final Map<LockId, Resource> signals = new HashMap<>();
  private final Map<ThreadInstance, Resource> ends = new HashMap<>();

  /** The lock nodes of each class, and those in each object. */
  private final Map<Object, List<Resource>> related = new HashMap<>();

  /**
   * {@code nested} are the locks that are taken under another, or have another taken under them.
   */
  Resources(Stream<LockId> nested, Budgets budgets) {
    this.budgets = budgets;
    nested.forEach(
        id -> members.computeIfAbsent(id.family(), unused -> new LinkedHashSet<>()).add(id));
  }

  /** The nodes so far, in the order that they were made. */
  List<Resource> all() {
    return all;
  }

  Resource lock(LockId id) {
    Resource node = locks.get(id);
    if (node == null) {
      node = locks.computeIfAbsent(representative(id), this::newLock);
      locks.put(id, node);
    }
    return node;
  }

  /** The lock nodes so far that may be any of these. */
  List<Resource> locksLike(List<LockId> ids) {
    return ids.stream()
        .flatMap(
            id ->
                keys(id)
                    .flatMap(key -> related.getOrDefault(key, List.of()).stream())
                    .filter(node -> node.id().mayAlias(id)))
        .distinct()
        .toList();
  }

  Resource signal(LockId id) {
    return signals.computeIfAbsent(id, unused -> add(Resource.Kind.SIGNAL, List.of(id), null));
  }

  Resource end(ThreadInstance thread) {
    return ends.computeIfAbsent(thread, unused -> add(Resource.Kind.END, List.of(), thread));
  }

  private Resource newLock(LockId id) {
    Resource node = add(Resource.Kind.LOCK, List.of(id), null);
    keys(id).forEach(key -> related.computeIfAbsent(key, unused -> new ArrayList<>()).add(node));
    return node;
  }

  private static Stream<Object> keys(LockId id) {
    Place place = id.place();
    return place == null ? Stream.of(id.family()) : Stream.of(id.family(), place.object());
  }

  private Resource add(Resource.Kind kind, List<LockId> ids, @Nullable ThreadInstance thread) {
    all.add(new Resource(all.size(), kind, ids, thread));
    return all.get(all.size() - 1);
  }

  /** The widest place that overlaps this one, such as the array for one of its elements. */
  private LockId representative(LockId id) {
    Set<LockId> family = members.getOrDefault(id.family(), Set.of());
    if (id.place() == null
        || !budgets.allows(Budget.LOCK_PLACES, family.size())
        || family.stream().anyMatch(member -> member.place() == null)) {
      return new LockId(id.family(), null);
    }
    return family.stream()
        .filter(id::mayAlias)
        .max(Comparator.comparingLong(member -> requireNonNull(member.place()).span()))
        .orElse(id);
  }
}
