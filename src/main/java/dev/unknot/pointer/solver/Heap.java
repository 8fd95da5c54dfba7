package dev.unknot.pointer.solver;

import dev.unknot.ir.Global;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.constraints.Instance;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The abstract objects and what their cells hold. Each struct field also has two cells for all its
 * objects at once, which stand in where a pointer is not tracked.
 */
public final class Heap {
  /** Offsets beyond any real struct come only from pointers that advance in a cycle. */
  private static final long MAX_OFFSET = 1 << 24;

  /**
   * A cell's {@code stored} flows into the {@code offered} of every cell that overlaps it. That is
   * also its {@code loaded}, except in a {@linkplain Closures closure}.
   */
  public record Cell(Place place, @Nullable Field field, Node stored, Node offered, Node loaded) {
    Cell(Place place, @Nullable Field field, Node stored, Node loaded) {
      this(place, field, stored, loaded, loaded);
    }
  }

  private record Key(Place place, @Nullable Field field) {}

  /** What is stored in the field of any object, and what is stored through untracked pointers. */
  public record FieldCells(Node all, Node wild) {}

  public final Closures closures;
  private final InclusionSolver solver;
  private final Layouts layouts;
  private final Map<Global, MemoryObject> globals = new HashMap<>();
  private final Map<Type, MemoryObject> anyObjects = new HashMap<>();
  private final Map<Key, Cell> cells = new HashMap<>();
  private final Map<Field, FieldCells> fields = new LinkedHashMap<>();
  private final Deque<MemoryObject> uninitialised = new ArrayDeque<>();
  private final Set<Global> addressTaken = new LinkedHashSet<>();
  private final Set<Global> inInitialisers = new HashSet<>();
  private final boolean library;
  private int objects;

  public Heap(InclusionSolver solver, Layouts layouts, boolean library) {
    this.solver = solver;
    closures = new Closures(solver);
    this.layouts = layouts;
    this.library = library;
  }

  public MemoryObject create(MemoryObject.Kind kind, Instance instance, int value, Type type) {
    return new MemoryObject(objects++, kind, instance.function, value, type, instance);
  }

  public MemoryObject global(Global global) {
    MemoryObject object = globals.get(global);
    if (object == null) {
      View view =
          global.isFunction() || global.isVtable() ? null : layouts.start(global.symbol().type());
      object =
          new MemoryObject(
              objects++,
              MemoryObject.Kind.GLOBAL,
              global,
              -1,
              view == null ? Type.UNKNOWN : view.type(),
              null);
      object.exactType = view != null;
      globals.put(global, object);
      if (global.isFunction()) {
        addressTaken.add(global);
      } else {
        uninitialised.add(object);
      }
    }
    return object;
  }

  /** Whether code outside the input may change a global variable. */
  public boolean isExposed(Global global) {
    Symbol symbol = global.symbol();
    return symbol.linkage() == Symbol.Linkage.DECLARED
        || (library
            && symbol.linkage() != Symbol.Linkage.LOCAL
            && !symbol.is(Symbol.Trait.CONSTANT)
            && !symbol.is(Symbol.Trait.HIDDEN));
  }

  /** Enters the initializer of one newly met global, and says whether there was one. */
  public boolean initialiseNext() {
    MemoryObject object = uninitialised.poll();
    if (object == null) {
      return false;
    }
    for (Symbol.Datum datum : object.owner().symbol().initializer()) {
      if (datum.symbol() >= 0) {
        Place target =
            Place.start(global(object.owner().resolve(datum.symbol()))).shift(datum.value());
        inInitialisers.add(target.object().owner());
        solver.add(cell(Place.start(object).shift(datum.offset()), null).stored(), target);
      }
    }
    return true;
  }

  /** The place that an untracked pointer with this view stands for. */
  public @Nullable Place any(@Nullable View view, Global user) {
    if (view == null || layouts.field(view) == null) {
      return null;
    }
    MemoryObject object =
        anyObjects.computeIfAbsent(
            view.type(),
            type -> new MemoryObject(objects++, MemoryObject.Kind.ANY, user, -1, type, null));
    return Place.start(object).shift(view.offset());
  }

  /** Whether an access that the source sees as {@code view} can be to {@code place}. */
  public boolean fits(Place place, @Nullable View view) {
    MemoryObject object = place.object();
    if (object.isFunction()
        || object.kind() == MemoryObject.Kind.THREAD
        || Math.abs(place.offset()) > MAX_OFFSET) {
      return false;
    }
    if (!object.exactType
        || object.isVtable()
        || view == null
        || !(view.type() instanceof Type.Named)
        || layouts.isEmptyClass(view)
        || place.span() == Place.UNBOUNDED) {
      return place.offset() >= 0;
    }
    long start = place.offset() - view.offset();
    if (start < 0 || (start >= object.type().size() && object.type().size() > 0)) {
      return false;
    }
    View whole = new View(object.type(), start);
    return layouts.holds(whole, view.type())
        || layouts.isStorage(whole)
        || layouts.mayBeVirtualBase(whole);
  }

  public FieldCells field(Field field) {
    return fields.computeIfAbsent(
        field,
        unused -> {
          FieldCells made = new FieldCells(new Node(), new Node());
          solver.flow(made.wild, made.all);
          return made;
        });
  }

  /**
   * The cell that an access uses. Raw memory, such as a slab or a pool, holds objects of many types
   * in turn, so there each field has a cell of its own.
   */
  public Cell cell(Place place, @Nullable Field accessed) {
    Key key = key(place, accessed);
    Cell cell = cells.get(key);
    if (cell != null) {
      return cell;
    }
    MemoryObject object = place.object();
    FieldCells shared = key.field == null ? null : field(key.field);
    if (object.kind() == MemoryObject.Kind.ANY) {
      cell =
          shared == null
              ? new Cell(place, null, new Node(), new Node())
              : new Cell(place, key.field, shared.wild, shared.all);
      cells.put(key, cell);
      return cell;
    }
    Node offered = new Node();
    Node loaded =
        shared != null && Closures.isCapture(key.field)
            ? closures.captured(offered, shared.all)
            : offered;
    cell = new Cell(place, key.field, new Node(), offered, loaded);
    cells.put(key, cell);
    solver.flow(cell.stored, cell.loaded);
    for (Cell other : object.cells) {
      if (meets(other, key)) {
        solver.flow(other.stored, cell.offered);
        solver.flow(cell.stored, other.offered);
      }
    }
    object.cells.add(cell);
    if (shared != null) {
      solver.flow(cell.stored, shared.all);
      if (object.kind() != MemoryObject.Kind.GLOBAL
          || !object.owner().symbol().is(Symbol.Trait.CONSTANT)) {
        solver.flow(shared.wild, cell.loaded);
      }
    }
    if (object.kind() == MemoryObject.Kind.GLOBAL
        && object.owner().symbol().linkage() == Symbol.Linkage.DECLARED) {
      solver.add(cell.loaded, InclusionSolver.OPEN);
    }
    return cell;
  }

  private Key key(Place place, @Nullable Field accessed) {
    MemoryObject object = place.object();
    boolean declared = object.exactType || object.kind() == MemoryObject.Kind.ANY;
    return new Key(
        place,
        accessed == null && declared ? layouts.field(object.view(place.offset())) : accessed);
  }

  private static boolean meets(Cell cell, Key key) {
    if (!cell.place.overlaps(key.place) || Objects.equals(cell.field, key.field)) {
      return cell.place.overlaps(key.place);
    }
    // An array of plain pointers in raw memory is not also a struct there.
    Place untyped = isUntyped(cell.field) ? cell.place : isUntyped(key.field) ? key.place : null;
    return untyped != null
        ? untyped.stride() == 0
            || cell.place.object().exactType
            || cell.place.stride() == key.place.stride()
        : key.place.object().exactType && key.place.stride() == 0 && cell.place.stride() == 0;
  }

  private static boolean isUntyped(@Nullable Field field) {
    return field == null || Closures.isBuffer(field);
  }

  /** The sets that a load from {@code place} reads. Unlike {@link #cell}, this changes nothing. */
  public List<Node> contents(Place place, @Nullable Field accessed) {
    Key key = key(place, accessed);
    Cell exact = cells.get(key);
    if (exact != null) {
      return List.of(exact.loaded);
    }
    List<Node> found = new ArrayList<>();
    place.object().cells.stream()
        .filter(cell -> meets(cell, key))
        .forEach(cell -> found.add(cell.stored));
    FieldCells shared = fields.get(key.field);
    if (shared != null) {
      found.add(place.object().kind() == MemoryObject.Kind.ANY ? shared.all : shared.wild);
    }
    return found;
  }

  /** Whether the initializer of some global holds this one's address. */
  public boolean isInInitialiser(Global global) {
    return inInitialisers.contains(global);
  }

  /** The fields at the same place of other structs that have the same members up to there. */
  public List<Field> namesakes(Field field) {
    int length = field.owner().members().indexOf(field.member()) + 1;
    return length < 2
        ? List.of()
        : fields.keySet().stream()
            .filter(other -> other.member().equals(field.member()) && !other.equals(field))
            .filter(
                other ->
                    other.owner().members().size() >= length
                        && other
                            .owner()
                            .members()
                            .subList(0, length)
                            .equals(field.owner().members().subList(0, length)))
            .toList();
  }

  public Map<Field, FieldCells> fields() {
    return fields;
  }

  /** The functions whose address the reachable code uses, other than to call them. */
  public Set<Global> addressTaken() {
    return addressTaken;
  }
}
