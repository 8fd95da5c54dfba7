package dev.unknot.ir.type;

import java.util.List;

/** The layout of a struct, class or union, with members in the order of their offsets. */
public record Struct(Type.Named type, boolean union, List<Member> members) {
  /** A data member. Base classes and anonymous members have an empty name. */
  public record Member(String name, long offset, Type type) {}
}
