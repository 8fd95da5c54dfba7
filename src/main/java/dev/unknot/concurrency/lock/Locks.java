package dev.unknot.concurrency.lock;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.ContextWalker;
import dev.unknot.ir.Global;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Mode;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.StandardLibrary;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Names the locks that access paths denote: by type where that tells, else by points-to sets. */
public final class Locks {

  /**
   * Equality of terms ignores views, and they decide a lock's name: its own, and that of a pointer
   * to it.
   */
  private record Key(Term path, @Nullable View view, @Nullable View holder) {
    Key(Term path) {
      this(path, path.view(), path.root().is(Term.Kind.LOAD) ? path.root().part(0).view() : null);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && path.equals(key.path)
          && Objects.equals(view, key.view)
          && Objects.equals(holder, key.holder);
    }

    @Override
    public int hashCode() {
      return (path.hashCode() * 31 + Objects.hashCode(view)) * 31 + Objects.hashCode(holder);
    }
  }

  private final Terms terms;
  private final Memory memory;
  private final Map<Key, List<LockId>> ids = new HashMap<>();
  private final Map<Key, List<LockId>> idsInCallers = new HashMap<>();
  private final Map<Key, Targets> targets = new HashMap<>();
  private final Map<Key, Term> generalised = new HashMap<>();
  private final Map<View, Optional<LockClass>> classes = new HashMap<>();
  private final Wrappers wrappers;
  private final LockWords words;
  private final Set<Global> exported;

  private @Nullable Map<Place, LockClass> classesOfPlaces;

  public Locks(Terms terms) {
    this.terms = terms;
    memory = terms.memory();
    wrappers = new Wrappers(memory);
    words = new LockWords(memory.layouts());
    exported = memory.calls().exported();
  }

  public LockWords words() {
    return words;
  }

  /** The mode in which std::lock takes an argument. */
  public static Mode modeOfLockable(Term argument) {
    return argument.view() != null
            && argument.view().type() instanceof Type.Named type
            && type.name().contains("shared_lock")
        ? Mode.SHARED
        : Mode.EXCLUSIVE;
  }

  /** The class of the lock at a view, unless the view shows only the lock itself. */
  public @Nullable LockClass classOf(@Nullable View view) {
    return view == null
        ? null
        : classes
            .computeIfAbsent(
                view,
                unused -> {
                  List<Field> path = memory.layouts().path(view);
                  int owner = path.size() - 1;
                  while (owner >= 0
                      && (wrappers.isWrapper(path.get(owner).owner().type())
                          || isInsideWrapper(path, owner)
                          || isContainer(path.get(owner)))) {
                    owner--;
                  }
                  return owner < 0
                      ? Optional.empty()
                      : Optional.of(
                          new LockClass.InField(
                              path.get(owner), sum(path.subList(owner + 1, path.size()))));
                })
            .orElse(null);
  }

  /**
   * Whether a field is one of the standard library's ways to hold things, which says nothing of
   * whose they are.
   */
  private static boolean isContainer(Field field) {
    return StandardLibrary.isOwnType(field.owner().type());
  }

  private boolean isInsideWrapper(List<Field> path, int index) {
    return path.subList(0, index).stream()
        .anyMatch(outer -> wrappers.isWrapper(outer.owner().type()));
  }

  private static long sum(List<Field> path) {
    return path.stream().mapToLong(field -> field.member().offset()).sum();
  }

  /** The locks that a path may denote; none if it has no name. */
  public List<LockId> of(Term path) {
    Key key = new Key(path);
    List<LockId> known = ids.get(key);
    if (known == null) {
      known = identify(path);
      ids.put(key, known);
    }
    return known;
  }

  private List<LockId> identify(Term path) {
    LockClass family = classOf(path.view());
    Targets targets = targets(path);
    if (family != null) {
      return targets.isClosed()
          ? targets.places().stream().map(place -> new LockId(family, place)).toList()
          : List.of(new LockId(family, null));
    }
    Set<LockId> found = new LinkedHashSet<>();
    for (Place place : targets.places()) {
      View view = place.object().view(place.offset());
      LockClass declared = classOf(view);
      LockClass own = declared == null ? classesOfPlaces().get(place) : declared;
      if (place.object().kind() != MemoryObject.Kind.ANY) {
        long within =
            view == null
                ? (place.stride() == 0 && place.object().kind() == MemoryObject.Kind.STACK
                    ? place.offset()
                    : 0)
                : sum(memory.layouts().path(view));
        found.add(
            new LockId(own == null ? new LockClass.InObject(place.object(), within) : own, place));
      } else if (own != null) {
        found.add(new LockId(own, null));
      }
    }
    Term root = path.root();
    if (root.is(Term.Kind.LOAD) && (found.isEmpty() || targets.open())) {
      Field field = memory.layouts().field(root.part(0).view());
      if (field != null || root.part(0).root().is(Term.Kind.GLOBAL)) {
        // A set that overflowed lists an arbitrary few, so the pointer's own name says more.
        found.removeIf(id -> targets.places().size() >= Budget.POINTS_TO_SET.size());
        found.add(
            new LockId(
                field != null
                    ? new LockClass.BehindField(field)
                    : new LockClass.BehindGlobal(root.part(0).root().owner()),
                null));
      }
    } else if (found.isEmpty() && root.is(Term.Kind.PARAMETER) && exported.contains(root.owner())) {
      found.addAll(ofClient(path.view()));
    }
    return List.copyOf(found);
  }

  /** A wrapper that a library's client passes in has no other name than its own. */
  private List<LockId> ofClient(@Nullable View view) {
    Field outermost = view == null ? null : memory.layouts().select(view);
    return outermost == null || isContainer(outermost)
        ? List.of()
        : List.of(new LockId(new LockClass.InField(outermost, 0), null));
  }

  /**
   * The classes of locks that were built in raw storage on the heap, as told by those acquisitions
   * that name a type.
   */
  private Map<Place, LockClass> classesOfPlaces() {
    if (classesOfPlaces == null) {
      Map<Place, LockClass> found = new HashMap<>();
      for (Call call : memory.calls().calls()) {
        Term lock =
            call.is(Role.LOCK)
                ? terms.argument(call, requireNonNull(call.primitive()).object())
                : null;
        LockClass family = lock == null ? null : classOf(lock.view());
        if (lock != null && family != null && targets(lock).isClosed()) {
          targets(lock).places().stream()
              .filter(place -> place.object().kind() == MemoryObject.Kind.HEAP)
              .forEach(place -> found.putIfAbsent(place, family));
        }
      }
      classesOfPlaces = found;
    }
    return classesOfPlaces;
  }

  public Targets targets(Term path) {
    Key key = new Key(path);
    Targets known = targets.get(key);
    if (known == null) {
      known = memory.pointsTo().fitting(terms.aliases().targets(path), path.view());
      targets.put(key, known);
    }
    return known;
  }

  /** What the types alone call a path: its class, or the field that points at it. */
  public @Nullable Object nameOf(Term path) {
    LockClass family = classOf(path.view());
    return family != null || !path.root().is(Term.Kind.LOAD)
        ? family
        : memory.layouts().field(path.root().part(0).view());
  }

  /** A path that callers can follow, or else any lock that it may be. */
  public Term generalise(Term path) {
    return path.isExportable() ? path : some(path);
  }

  /** Any lock that a path may be. Only objects that a run has one of are worth telling apart. */
  public Term some(Term path) {
    if (path.is(Term.Kind.SOME)) {
      return path;
    }
    Key key = new Key(path);
    Term known = generalised.get(key);
    if (known == null) {
      Targets targets = targets(path);
      boolean distinct =
          targets.isClosed()
              && targets.places().stream()
                  .allMatch(place -> memory.pointsTo().isSingle(place.object()));
      if (classOf(path.view()) != null) {
        known = Term.some(distinct ? targets : Targets.UNKNOWN, path.view());
      } else if (!targets.isClosed() && path.root().is(Term.Kind.LOAD)) {
        // The field that holds the pointer is all that names this lock, so that load is kept.
        Term holder = path.root().part(0);
        Targets holders =
            memory.layouts().field(holder.view()) == null
                ? terms.aliases().targets(holder)
                : Targets.UNKNOWN;
        Term pointer =
            holder.base().is(Term.Kind.GLOBAL)
                ? path.root()
                : path.root().replace(holder, Term.some(holders, holder.view()));
        known = pointer.plus(path.offset()).seenAs(path.view());
      } else {
        known = Term.some(targets, path.view());
      }
      generalised.put(key, known);
    }
    return known;
  }

  /**
   * Whether a path is a parameter that points straight at a lock, so that only callers can name it.
   */
  public boolean isPassedThrough(Term path) {
    return path.root().is(Term.Kind.PARAMETER) && classOf(path.view()) == null;
  }

  /**
   * The locks that a function's path may denote, asking its callers where it cannot tell itself.
   */
  public List<LockId> inAnyContext(Term path) {
    if (!needsCallers(path)) {
      return of(path);
    }
    Key key = new Key(path);
    List<LockId> known = idsInCallers.get(key);
    if (known == null) {
      List<LockId> found =
          new ContextWalker(terms)
                  .outwards(
                      path.root().site(),
                      List.of(path),
                      Budget.LOCK_WRAPPERS,
                      asked -> needsCallers(asked.path()))
                  .stream()
                  .flatMap(answer -> of(answer.path()).stream())
                  .distinct()
                  .toList();
      known = found.isEmpty() ? of(path) : found;
      idsInCallers.put(key, known);
    }
    return known;
  }

  private boolean needsCallers(Term path) {
    return isPassedThrough(path) && !targets(path).isClosed();
  }

  /**
   * Whether two paths may be one lock, as far as their classes, objects and enclosing types tell.
   */
  public boolean mayAlias(Term first, Term second) {
    return (LockId.mayAlias(of(first), of(second))
            || ((classOf(first.view()) == null || classOf(second.view()) == null)
                && sharePlace(first, second)))
        && !areDifferentMembers(first.view(), second.view());
  }

  /** An object built in raw storage has a class only where the code names its type. */
  private boolean sharePlace(Term first, Term second) {
    return !Collections.disjoint(targets(first).places(), targets(second).places());
  }

  /** Whether the views reach a common inner struct through different members of the outer ones. */
  public boolean areDifferentMembers(@Nullable View first, @Nullable View second) {
    if (first == null || second == null || classOf(first) == null || classOf(second) == null) {
      return false;
    }
    return !memory.layouts().endAlike(first, second);
  }
}
