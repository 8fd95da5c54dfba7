package dev.unknot.pointer;

import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.constraints.Instance;
import dev.unknot.pointer.solver.Heap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An abstract object. There is one Java object for each, so identity works. */
public final class MemoryObject {
  /** Where an object comes from. */
  public enum Kind {
    /** A global variable or a function. */
    GLOBAL,
    STACK,
    HEAP,
    /** The handle of the threads that one call starts. */
    THREAD,
    /** Any object of one type, reached through a pointer that is not tracked. */
    ANY
  }

  private final int id;
  private final Kind kind;
  private final Global owner;
  private final int value;
  private final Type type;
  final @Nullable Instance instance;

  /** Whether the type covers the whole object, so that accesses of other types cannot be to it. */
  public boolean exactType;

  /** Whether some pointer to it went where it is no longer tracked. */
  public boolean lost;

  @Nullable Boolean single;

  public final List<Heap.Cell> cells = new ArrayList<>(0);

  public MemoryObject(
      int id, Kind kind, Global owner, int value, Type type, @Nullable Instance instance) {
    this.id = id;
    this.kind = kind;
    this.owner = owner;
    this.value = value;
    this.type = type;
    this.instance = instance;
  }

  public Kind kind() {
    return kind;
  }

  /** The global itself, or the function that creates the object. */
  public Global owner() {
    return owner;
  }

  /** The instruction that creates a stack, heap or thread object. */
  public Site site() {
    return new Site(owner, value);
  }

  public Type type() {
    return type;
  }

  public boolean isCreatedIn(Instance copy) {
    return copy.equals(instance);
  }

  /** The calls for which its function was copied, innermost first. */
  public List<Call> copiedFor() {
    return instance == null ? List.of() : instance.calls();
  }

  public boolean isVtable() {
    return kind == Kind.GLOBAL && owner.isVtable();
  }

  public boolean isFunction() {
    return kind == Kind.GLOBAL && owner.isFunction();
  }

  /** The source's view of an offset in this object, which may be an array of its type. */
  public @Nullable View view(long offset) {
    if (type.equals(Type.UNKNOWN) || offset < 0) {
      return null;
    }
    return new View(type, type.size() == 0 ? offset : offset % type.size());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return id;
  }

  @Override
  public String toString() {
    return kind == Kind.ANY
        ? "any " + type
        : kind == Kind.GLOBAL ? owner.name() : site() + "#" + id;
  }
}
