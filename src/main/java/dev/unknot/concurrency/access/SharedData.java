package dev.unknot.concurrency.access;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Guard;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.ThreadContext;
import dev.unknot.concurrency.context.ThreadContexts;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Every access that threads may share, indexed by the memory that it touches. */
public final class SharedData {
  /** A function that fills in so many fields of what it returns is making that. */
  private static final int MIN_FILLED = 3;

  private final Terms terms;
  private final Memory memory;
  private final Locking locking;
  private final ThreadContexts contexts;
  private final Map<Global, List<Access>> byFunction = new HashMap<>();
  private final Map<Integer, List<Access>> byRegion = new TreeMap<>();
  private final Map<List<@Nullable Object>, Targets> targets = new HashMap<>();
  private final BitSet writtenLate = new BitSet();
  private final Map<Global, BitSet> beingSetUp = new HashMap<>();

  public SharedData(Terms terms, Threads threads, Locking locking) {
    this.terms = terms;
    memory = terms.memory();
    this.locking = locking;
    contexts = new ThreadContexts(terms, threads, locking);
    for (Global function : contexts.functions()) {
      memory.budgets().requireTime();
      List<Access> accesses = Access.in(function, memory.escapes());
      byFunction.put(function, accesses);
      for (Access access : accesses) {
        boolean late =
            access.writes()
                && contexts.of(function).stream()
                    .anyMatch(context -> !context.isEarly(access.site()));
        for (int region : regions(access)) {
          byRegion.computeIfAbsent(region, unused -> new ArrayList<>()).add(access);
          writtenLate.set(region, late || writtenLate.get(region));
        }
      }
    }
  }

  public ThreadContexts contexts() {
    return contexts;
  }

  public List<Access> accessesIn(Global function) {
    return byFunction.getOrDefault(function, List.of());
  }

  public int[] regions(Access access) {
    Field first =
        memory.layouts().field(memory.shapes().view(access.at().caller(), access.pointer()));
    boolean oneMember =
        first != null
            && (access.size() <= first.member().type().size()
                || (access.size() == Access.UNKNOWN_SIZE
                    && first.member().type() instanceof Type.Array));
    return memory.writes().regions(access.address(), access.bulk() && !oneMember);
  }

  /** Whether something may write a region while threads run. */
  public boolean changes(int region) {
    return writtenLate.get(region);
  }

  /**
   * Visits the locations of the regions that pass a test. They are made one region at a time, and
   * not kept.
   */
  public void forEach(IntPredicate wanted, Consumer<SharedLocation> visitor) {
    byRegion.forEach(
        (region, accesses) -> {
          if (wanted.test(region)) {
            locations(region, accesses).forEach(visitor);
          }
        });
  }

  private List<SharedLocation> locations(int region, List<Access> accesses) {
    Map<MemoryObject, List<Use>> byObject = new LinkedHashMap<>();
    List<Use> ofAny = new ArrayList<>();
    for (Access access : accesses) {
      for (Use use : uses(access)) {
        boolean anonymous = !use.targets().isClosed();
        if (isSettingUp(use)
            && (anonymous
                || use.targets().places().stream()
                    .anyMatch(
                        place ->
                            place.stride() != 0 || !memory.pointsTo().isSingle(place.object())))) {
          continue;
        }
        for (MemoryObject object : objects(use, region)) {
          if (memory.pointsTo().isSingle(object)) {
            byObject.computeIfAbsent(object, unused -> new ArrayList<>()).add(use);
          } else {
            anonymous = true;
          }
        }
        if (anonymous) {
          ofAny.add(use);
        }
      }
    }
    List<SharedLocation> locations = new ArrayList<>();
    byObject.forEach((object, uses) -> locations.add(new SharedLocation(object, uses)));
    // A pointer of unknown origin may lead to any object of its type, and so to those that are
    // known.
    if (ofAny.stream()
        .anyMatch(
            use ->
                !use.targets().isClosed() && memory.layouts().field(use.path().view()) != null)) {
      Set<Use> all = new LinkedHashSet<>(ofAny);
      byObject.forEach(
          (object, uses) -> all.addAll(object.kind() == MemoryObject.Kind.HEAP ? uses : List.of()));
      ofAny = new ArrayList<>(all);
    }
    locations.add(new SharedLocation(null, ofAny));
    return locations;
  }

  /**
   * A helper that takes a plain pointer is in many regions, and each of its contexts in one of
   * them.
   */
  private List<MemoryObject> objects(Use use, int region) {
    boolean typed =
        use.access().bulk()
            || memory
                    .layouts()
                    .field(memory.shapes().view(use.context().function(), use.access().pointer()))
                != null;
    return use.targets().places().stream()
        .filter(place -> typed || memory.writes().region(place) == region)
        .map(Place::object)
        .filter(
            object ->
                object.kind() != MemoryObject.Kind.GLOBAL
                    || !object.owner().symbol().is(Symbol.Trait.CONSTANT))
        .distinct()
        .toList();
  }

  /**
   * Whether the object is new to all appearances: the function initialises its lock, or is an
   * allocator and returns it.
   */
  private boolean isSettingUp(Use use) {
    Global function = use.context().function();
    return beingSetUp
        .computeIfAbsent(function, this::newObjects)
        .get(Shapes.root(function.body(), use.access().pointer()));
  }

  /** An allocator of the program's own may take its objects from a list, and so show no malloc. */
  private BitSet newObjects(Global function) {
    BitSet objects = memory.writes().beingSetUp(function);
    Body body = function.body();
    int[] returned =
        Shapes.results(body)
            .flatMap(result -> Shapes.roots(body, result))
            .filter(root -> root >= body.start(0))
            .toArray();
    IntPredicate isReturned =
        address ->
            Shapes.roots(body, address)
                .anyMatch(root -> Arrays.stream(returned).anyMatch(one -> one == root));
    int[] filled =
        IntStream.range(body.start(0), returned.length == 0 ? 0 : body.size())
            .filter(
                value ->
                    body.op(value) == Op.STORE && Shapes.stepOf(body, body.operand(value, 1)) == 0)
            .map(store -> body.operand(store, 0))
            .filter(isReturned)
            .toArray();
    if (Arrays.stream(filled)
            .mapToObj(address -> memory.shapes().view(function, address))
            .distinct()
            .count()
        >= MIN_FILLED) {
      Arrays.stream(filled).forEach(address -> objects.set(Shapes.root(body, address)));
    }
    return objects;
  }

  private List<Use> uses(Access access) {
    memory.budgets().requireTime();
    List<Use> uses = new ArrayList<>();
    Site site = access.site();
    Term exact = terms.of(site.function(), access.pointer());
    for (State<HeldSet> state : locking.summaries().anywhereBefore(access.at())) {
      Term address = state.resolve(exact);

      Set<List<Object>> seen = new HashSet<>();
      for (ThreadContext context :
          state.speculative() ? List.<ThreadContext>of() : contexts.of(site.function())) {
        Term path = context.lift(address.erased());
        Targets targets = targets(path, address);
        boolean early = context.isEarly(site);
        // In a large program, one context stands for those with its thread, locks and objects.
        List<Object> kind =
            List.of(
                context.thread(),
                early,
                context.guards(state).stream().map(Guard::ids).toList(),
                targets);
        if (path.root().is(Term.Kind.CONSTANT) || (!contexts.isAmple() && seen.contains(kind))) {
          continue;
        }
        ThreadContext.Privacy privacy = context.privacy(address.erased(), site);
        if (privacy != ThreadContext.Privacy.UNPUBLISHED && context.admits(state)) {
          seen.add(kind);
          uses.add(
              new Use(
                  access,
                  context,
                  state,
                  address,
                  path,
                  targets,
                  context.guards(state),
                  targets.places().stream().anyMatch(place -> place.stride() != 0),
                  privacy == ThreadContext.Privacy.OWN,
                  early));
        }
      }
    }
    return uses;
  }

  private Targets targets(Term path) {
    return targets.computeIfAbsent(
        Arrays.asList(path, path.view()), unused -> locking.locks().targets(path));
  }

  /** The sharper of what the callers and the function itself know of an address. */
  private Targets targets(Term path, Term address) {
    Targets outer = targets(path);
    Targets inner = targets(address.erased());
    return inner.isClosed() && (!outer.isClosed() || inner.places().size() < outer.places().size())
        ? inner
        : outer;
  }

  public @Nullable Occurrence occurrence(Use use) {
    return locking.contexts().along(use.context(), use.access().at(), use.state(), use.address());
  }
}
