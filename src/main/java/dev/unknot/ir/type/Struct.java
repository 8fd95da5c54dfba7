package dev.unknot.ir.type;

import java.util.List;

/** The layout of a struct, class or union, with members in the order of their offsets. */
public record Struct(Type.Named type, boolean union, List<Member> members) {
  /** The name of a member that no debug info describes. */
  public static String numbered(int index) {
    return "field" + index;
  }

  /** Whether it was made up from LLVM's type alone, so that another unit may know it better. */
  public boolean isMadeUp() {
    return !members.isEmpty() && members.get(0).name.equals(numbered(0));
  }

  /** A data member. Base classes and anonymous members have an empty name. */
  public record Member(String name, long offset, Type type) {}
}
