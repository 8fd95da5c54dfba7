package dev.unknot.pointer.callgraph;

import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Behaviour;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.constraints.StandardLibrary;
import dev.unknot.pointer.constraints.Vtables;
import org.jspecify.annotations.Nullable;

/** One way in which control passes from a call instruction to a function. Identity is equality. */
public final class Call {
  /** How control passes. */
  public enum Kind {
    PLAIN,
    /** A library function such as qsort calls it before returning. */
    CALLBACK,
    SPAWN,
    /** No call at all: a memory access, standing at the end of a chain of calls. */
    ACCESS
  }

  /** How the callee was found, most certain first. */
  public enum Resolution {
    DIRECT,
    POINTER,
    SIGNATURE
  }

  private final int id;
  private final Site site;
  private final Global callee;
  private final Kind kind;
  private final Resolution resolution;
  private final int selector;
  private final int[] arguments;
  private final int array;
  private final @Nullable Primitive primitive;
  private final Behaviour behaviour;

  Call(
      int id,
      Site site,
      Global callee,
      Kind kind,
      Resolution resolution,
      int selector,
      int[] arguments,
      int array,
      @Nullable Primitive primitive,
      Behaviour behaviour) {
    this.behaviour = behaviour;
    this.id = id;
    this.site = site;
    this.callee = callee;
    this.kind = kind;
    this.resolution = resolution;
    this.selector = selector;
    this.arguments = arguments;
    this.array = array;
    this.primitive = primitive;
  }

  /** Lets an instruction that touches memory be the last step of a chain. */
  public static Call access(Site site) {
    return new Call(
        -1 - site.hashCode(),
        site,
        site.function(),
        Kind.ACCESS,
        Resolution.DIRECT,
        -1,
        new int[0],
        -1,
        null,
        Behaviour.UNKNOWN);
  }

  public Site site() {
    return site;
  }

  public Global caller() {
    return site.function();
  }

  public Global callee() {
    return callee;
  }

  public Kind kind() {
    return kind;
  }

  public Resolution resolution() {
    return resolution;
  }

  /** The caller's value that holds the callee's address. */
  public int selector() {
    return selector;
  }

  public int arguments() {
    return arguments.length;
  }

  /** The caller's value at a position of a model row or a parameter, or -1 if there is none. */
  public int argument(int position) {
    if (position == Primitive.RESULT) {
      return site.value();
    }
    return position >= 0 && position < arguments.length ? arguments[position] : -1;
  }

  /**
   * Whether a callback's parameter points at some element of its argument, as qsort's comparator's
   * do.
   */
  public boolean passesElement(int parameter) {
    return array >= 0 && argument(parameter) == array;
  }

  /** The callee's model, if it has one. */
  public @Nullable Primitive primitive() {
    return primitive;
  }

  /** What the callee gives and changes, unless its own code is analysed. */
  public Behaviour behaviour() {
    return entersBody() ? Behaviour.UNKNOWN : behaviour;
  }

  /** Whether the callee is a C++ constructor of the program's own. */
  public boolean constructs() {
    return entersBody() && !callee.symbol().location().library() && Vtables.isConstructor(callee);
  }

  public boolean neverGivesNull() {
    return is(Role.ALLOCATE) && StandardLibrary.isThrowingNew(callee);
  }

  public boolean is(Role role) {
    return primitive != null && primitive.role() == role;
  }

  /** Whether the callee's own code is analysed. */
  public boolean entersBody() {
    return primitive == null && callee.hasBody() && kind != Kind.ACCESS;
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
    return site + "->" + callee;
  }
}
