package dev.unknot.property;

/** An expression of a generated program: a flag, or the address of a lock or of a struct node. */
sealed interface Value {
  record Constant(boolean value) implements Value {}

  /** A flag that main reads from the environment before any thread starts. */
  record Input(int index) implements Value {
    static final int COUNT = 2;
  }

  record Not(Value flag) implements Value {}

  record Parameter(String type, String name) implements Value {}

  record Global(String name) implements Value {}

  record Field(Value node, String name) implements Value {}

  /** The other one of two heap nodes, read through the first. */
  record Peer(Value node) implements Value {}
}
