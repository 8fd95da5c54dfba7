package dev.unknot.pointer.demand;

import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Tells the structs that serve several others as a part, such as the entry of a hash table. Two
 * pointers to such a part may well be to parts of different things.
 */
public final class Components {
  private final Memory memory;
  private final Origins origins;
  private final Map<Type, List<Field>> holders = new HashMap<>();
  private final Map<Type, Boolean> known = new HashMap<>();

  public Components(Memory memory, Origins origins) {
    this.memory = memory;
    this.origins = origins;
    for (Struct struct : memory.layouts().structs()) {
      for (Struct.Member member : struct.members()) {
        Struct part = memory.layouts().struct(element(member.type()));
        if (part != null) {
          holders
              .computeIfAbsent(part.type(), unused -> new ArrayList<>())
              .add(new Field(struct, member));
        }
      }
    }
  }

  private static Type element(Type type) {
    return type instanceof Type.Array array
        ? element(array.element())
        : type instanceof Type.Pointer pointer ? pointer.target() : type;
  }

  /**
   * Whether more than one member holds such a struct, or owns it, or the one that does is a part.
   */
  public boolean isPart(Type type) {
    Boolean part = known.putIfAbsent(type, false);
    if (part == null) {
      List<Field> uses =
          holders.getOrDefault(type, List.of()).stream()
              .filter(
                  field ->
                      !field.owner().type().equals(type)
                          && !StandardLibrary.isOwnType(field.owner().type()))
              .filter(
                  field ->
                      !(field.member().type() instanceof Type.Pointer)
                          || origins.owns(memory.writes().region(field)))
              .limit(2)
              .toList();
      part = uses.size() > 1 || (uses.size() == 1 && isPart(uses.get(0).owner().type()));
      known.put(type, part);
    }
    return part;
  }
}
