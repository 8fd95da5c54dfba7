package dev.unknot.frontend.llvm.lowering;

import java.util.List;

/** An LLVM type with its layout. A module has one object for each, so identity works. */
public final class LlvmType {
  public enum Kind {
    VOID,
    INTEGER,
    POINTER,
    STRUCT,
    ARRAY,
    VECTOR,
    FUNCTION,
    /** Floats, and types that have no values in memory. */
    OTHER
  }

  /** A struct's field, the element of an array or vector, or a function's result. */
  public record Part(long offset, LlvmType shape) {}

  public final Kind kind;

  /** A struct's name in LLVM, or else empty. */
  public final String name;

  /** The width of an integer or pointer of up to 64 bits, else 0. */
  final int bits;

  /** The distance between neighbours in an array. */
  public final long size;

  /** The bytes that a load or store touches. */
  public final long storeSize;

  public final List<Part> parts;
  final boolean holdsPointer;

  /** A hash of the structure, in which names play no part and all pointers are alike. */
  public final long hash;

  LlvmType(
      Kind kind, String name, int bits, long size, long storeSize, List<Part> parts, long hash) {
    this.kind = kind;
    this.name = name;
    this.bits = bits;
    this.size = size;
    this.storeSize = storeSize;
    this.parts = parts;
    this.hash = hash;
    boolean found = kind == Kind.POINTER;
    for (Part part : parts) {
      found |= part.shape.holdsPointer;
    }
    holdsPointer = found;
  }

  /** The element of an array or vector, or a function's result. */
  public LlvmType element() {
    return parts.get(0).shape;
  }

  public boolean isAggregate() {
    return kind == Kind.STRUCT || kind == Kind.ARRAY || kind == Kind.VECTOR;
  }
}
