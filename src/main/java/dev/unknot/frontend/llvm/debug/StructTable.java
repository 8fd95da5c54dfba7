package dev.unknot.frontend.llvm.debug;

import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The structs of one unit. The first definition of a name and size wins, and callers define a
 * struct's members before the struct, so none can come to contain itself.
 */
public final class StructTable {
  private final Map<String, Type.Named> types = new HashMap<>();
  private final IdentityHashMap<Type, Struct> definitions = new IdentityHashMap<>();
  private final List<Struct> structs = new ArrayList<>();

  /** The one object for this name and size. */
  Type.Named type(String name, long size) {
    Type.Named type = new Type.Named(name, size);
    Type.Named earlier = types.putIfAbsent(name + " " + size, type);
    return earlier == null ? type : earlier;
  }

  void define(Struct struct) {
    if (definitions.putIfAbsent(struct.type(), struct) == null) {
      structs.add(struct);
    }
  }

  @Nullable Struct definition(Type type) {
    return definitions.get(type);
  }

  public List<Struct> all() {
    return List.copyOf(structs);
  }
}
