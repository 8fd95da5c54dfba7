package dev.unknot.pointer;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.constraints.Instance;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The solved points-to sets. */
public final class PointsTo {
  private final Shapes shapes;
  private final InclusionSolver solver;
  private final Heap heap;
  private final Map<Node, Targets> ofAnyObject = new HashMap<>();
  private final Map<Global, List<Instance>> instances;

  public PointsTo(
      Shapes shapes, InclusionSolver solver, Heap heap, Map<Global, List<Instance>> instances) {
    this.shapes = shapes;
    this.solver = solver;
    this.heap = heap;
    this.instances = instances;
  }

  /** Every copy of a function; together they cover all its calls. */
  public List<Instance> instances(Global function) {
    return instances.getOrDefault(function, List.of());
  }

  Place start(Global global) {
    return Place.start(heap.global(global));
  }

  public Targets of(Global global) {
    return new Targets(Set.of(start(global)), false);
  }

  /** What a value of a function may be, in any call. */
  public Targets of(Site site) {
    return of(instances(site.function()), site);
  }

  /** What a value may be in the given copies of its function. */
  public Targets of(List<Instance> copies, Site site) {
    Body body = site.body();
    int value = site.value();
    List<Node> nodes = new ArrayList<>();
    for (Instance copy : copies) {
      Node node = copy.nodes[value];
      if (node != null) {
        nodes.add(node);
      }
    }
    if (nodes.size() == copies.size()) {
      return solver.targets(nodes);
    }
    // The solver keeps no set for an address that is only dereferenced.
    return switch (body.op(value)) {
      case SYMBOL -> of(site.function().resolve(body.immediate(value)));
      case OFFSET ->
          of(copies, new Site(site.function(), body.operand(value, 0)))
              .map(place -> place.shift(body.immediate(value)));
      case INDEX ->
          of(copies, new Site(site.function(), body.operand(value, 0)))
              .map(place -> place.index(Math.max(1, body.immediate(value)), 0));
      default -> solver.targets(nodes);
    };
  }

  /** Those of the places that an access with this view can be to. */
  public Targets fitting(Targets targets, @Nullable View view) {
    if (targets.places().stream().allMatch(place -> heap.fits(place, view))) {
      return targets;
    }
    Set<Place> kept = new LinkedHashSet<>(targets.places());
    kept.removeIf(place -> !heap.fits(place, view));
    return new Targets(kept, targets.open());
  }

  /** What a load from any of the addresses may give. */
  public Targets load(Targets addresses, @Nullable View view) {
    List<Node> nodes = new ArrayList<>();
    Field field = shapes.layouts().field(view);
    Heap.FieldCells shared = field == null ? null : heap.fields().get(field);
    boolean closed = addresses.isClosed();
    if (shared != null && !closed) {
      return ofAnyObject.computeIfAbsent(shared.all(), all -> solver.targets(List.of(all)));
    }
    for (Place place : addresses.places()) {
      if (heap.fits(place, view)) {
        nodes.addAll(heap.contents(place, field));
      }
    }

    Targets loaded = solver.targets(nodes);
    return closed ? loaded : new Targets(loaded.places(), true);
  }

  /** Whether an abstract object stands for at most one object in a run. */
  public boolean isSingle(MemoryObject object) {
    if (object.kind() == MemoryObject.Kind.GLOBAL) {
      return !object.owner().symbol().is(Symbol.Trait.THREAD_LOCAL);
    }
    if (object.single == null) {
      object.single =
          object.instance != null
              && !shapes.repeats(object.site())
              && object.instance.runsOnce(shapes);
    }
    return object.single;
  }

  /** Whether a global may be changed by code or through pointers that the analysis does not see. */
  boolean isUntracked(Global global) {
    return heap.isExposed(global) || heap.global(global).lost;
  }

  /**
   * Whether a function gets into a field through a pointer that is not tracked, and so into any
   * object's.
   */
  public boolean isStoredBlindly(Global function, @Nullable View view) {
    Heap.FieldCells shared = heap.fields().get(shapes.layouts().field(view));
    return shared != null && shared.wild().contains(solver.id(Place.start(heap.global(function))));
  }
}
