package dev.unknot.ir.type;

import dev.unknot.ir.Program;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers what lies at an offset within a source type. Unions are opaque, and elements alike. */
public final class Layouts {
  private final Program program;
  private final IdentityHashMap<Type, Layout> layouts = new IdentityHashMap<>();

  /** A type's struct, and what has been looked up within it. */
  private record Layout(
      @Nullable Struct struct, @Nullable View start, Long2ObjectMap<Spot> spots) {}

  /** What lies at one offset of one type: one level down, and at the bottom. */
  private record Spot(
      @Nullable Field member, @Nullable View inner, @Nullable Field field, Type leaf) {}

  public Layouts(Program program) {
    this.program = program;
  }

  public @Nullable Struct struct(Type type) {
    return layout(type).struct;
  }

  public Collection<Struct> structs() {
    return program.structs();
  }

  private Layout layout(Type type) {
    Layout layout = layouts.get(type);
    if (layout == null) {
      Struct struct = program.struct(type);
      View start =
          struct != null
              ? new View(struct.type(), 0)
              : type.equals(Type.UNKNOWN) ? null : new View(type, 0);
      layout = new Layout(struct, start, new Long2ObjectOpenHashMap<>(2));
      layouts.put(type, layout);
    }
    return layout;
  }

  private Spot spot(View view) {
    Long2ObjectMap<Spot> spots = layout(view.type()).spots;
    Spot spot = spots.get(view.offset());
    if (spot == null) {
      Field member = findMember(view);
      View inner =
          member == null
              ? null
              : new View(member.member().type(), view.offset() - member.member().offset());
      if (view.type() instanceof Type.Array array) {
        long size = array.element().size();
        inner = new View(array.element(), size == 0 ? 0 : view.offset() % size);
      }
      Spot below = inner == null ? null : spot(inner);
      spot =
          new Spot(
              member,
              inner,
              below == null || below.field == null ? member : below.field,
              below == null ? view.type() : below.leaf);
      spots.put(view.offset(), spot);
    }
    return spot;
  }

  /** A view of the start of {@code type}, or null if the type says nothing. */
  public @Nullable View start(Type type) {
    return layout(type).start;
  }

  /** The view {@code delta} bytes further on, if that is still within the object. */
  public @Nullable View shift(@Nullable View view, long delta) {
    if (view == null || delta == 0) {
      return view;
    }
    long offset = view.offset() + delta;
    boolean inside = offset >= 0 && (offset < view.type().size() || isFlexible(view.type()));
    return inside ? new View(view.type(), offset) : null;
  }

  /** Whether a type ends in an array of unknown length. */
  public boolean isFlexible(Type type) {
    Struct struct = struct(type);
    Type last =
        struct == null || struct.members().isEmpty()
            ? type
            : struct.members().get(struct.members().size() - 1).type();
    return last instanceof Type.Array && last.size() == 0;
  }

  /** The member or element that holds the view's offset, or null at a scalar or a union. */
  public @Nullable View enter(View view) {
    return spot(view).inner;
  }

  /** The member of the view's own struct that holds its offset. */
  public @Nullable Field select(View view) {
    return spot(view).member;
  }

  private @Nullable Field findMember(View view) {
    Struct struct = program.struct(view.type());
    if (struct == null || struct.union()) {
      return null;
    }
    Struct.Member best = null;
    for (Struct.Member member : struct.members()) {
      if (member.offset() > view.offset()) {
        break;
      }
      // Empty base classes share their offset with the member that matters.
      if (best == null || member.offset() > best.offset() || !isEmpty(member.type())) {
        best = member;
      }
    }
    return best == null ? null : new Field(struct, best);
  }

  private boolean isEmpty(Type type) {
    Struct struct = program.struct(type);
    return struct != null && struct.members().stream().allMatch(member -> isEmpty(member.type()));
  }

  /** The members that lead to the view's offset, outermost first. */
  public List<Field> path(View view) {
    List<Field> path = new ArrayList<>();
    for (View at = view; at != null; at = enter(at)) {
      Field field = select(at);
      if (field != null) {
        path.add(field);
      }
    }
    return path;
  }

  /** Whether two views lead through the same members, as far out as both go. */
  public boolean endAlike(View first, View second) {
    List<Field> one = path(first);
    List<Field> other = path(second);
    int common = Math.min(one.size(), other.size());
    return one.subList(one.size() - common, one.size())
        .equals(other.subList(other.size() - common, other.size()));
  }

  /** The innermost member at the view's offset. */
  public @Nullable Field field(@Nullable View view) {
    return view == null ? null : spot(view).field;
  }

  /** The type of the innermost thing at the view's offset. */
  public Type leaf(View view) {
    return spot(view).leaf;
  }

  /** What a pointer stored at the view points at. */
  public @Nullable View pointee(@Nullable View view) {
    return view != null && leaf(view) instanceof Type.Pointer pointer
        ? start(pointer.target())
        : null;
  }

  /**
   * Whether an object as large as {@code part} starts at the view. Names may differ in linked IR.
   */
  public boolean holds(View view, Type part) {
    for (View at = view; at != null; at = enter(at)) {
      if (at.offset() == 0
          && at.type().getClass() == part.getClass()
          && (at.type().size() == part.size() || at.type().size() == 0 || part.size() == 0)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the view is past the members of a class with a vtable, where its virtual bases lie. */
  public boolean mayBeVirtualBase(View view) {
    Field first = field(new View(view.type(), 0));
    if (struct(view.type()) == null
        || (first != null && !first.member().name().startsWith("_vptr"))) {
      return false;
    }
    View last = view;
    for (View at = view; at != null; at = enter(at)) {
      last = at;
    }
    return last.type().size() > 0 && last.offset() >= last.type().size();
  }

  /** Whether the view is of raw storage, which may hold objects of any type. */
  public boolean isStorage(View view) {
    Type leaf = leaf(view);
    return leaf instanceof Type.Named || leaf.size() <= 1;
  }

  /**
   * Of two views of one address, {@code outer} if it explains {@code inner}, else {@code inner}.
   */
  public @Nullable View best(@Nullable View outer, @Nullable View inner) {
    if (outer == null || inner == null) {
      return outer == null ? inner : outer;
    }
    if (inner.type() instanceof Type.Scalar || outer.equals(inner) || isEmptyClass(inner)) {
      return outer;
    }
    long start = outer.offset() - inner.offset();
    View whole = new View(outer.type(), start);
    return start >= 0 && holds(whole, inner.type()) && !isBufferFor(whole, inner.type())
        ? outer
        : inner;
  }

  /**
   * An empty base, such as a container's allocator, shares its address with a member, and says
   * nothing of it.
   */
  public boolean isEmptyClass(View view) {
    return view.type() instanceof Type.Named
        && view.type().size() == 1
        && (field(view) == null || isEmpty(view.type()));
  }

  /** Whether a view leads, not to a type, but to the buffer in which a C++ container builds one. */
  private boolean isBufferFor(View view, Type part) {
    for (View at = view; at != null && !at.type().equals(part); at = enter(at)) {
      if (at.type() instanceof Type.Named named
          && (named.name().startsWith("__gnu_cxx::__aligned_")
              || named.name().endsWith(">::_Storage"))) {
        return true;
      }
    }
    return false;
  }
}
