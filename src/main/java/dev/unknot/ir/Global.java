package dev.unknot.ir;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A function or variable of the linked program. There is one object for each, so identity works.
 */
public final class Global {
  private final int id;
  private final Symbol symbol;
  private final Global[] scope;

  /**
   * The linker fills in {@code scope}, the globals of the symbol's unit, before anyone reads it.
   */
  Global(int id, Symbol symbol, Global[] scope) {
    this.id = id;
    this.symbol = symbol;
    this.scope = scope;
  }

  /** The position in {@link Program#globals}. */
  public int id() {
    return id;
  }

  /** The definition that the linker chose, or a declaration if there is none. */
  public Symbol symbol() {
    return symbol;
  }

  public String name() {
    return symbol.sourceName();
  }

  public boolean isFunction() {
    return symbol.is(Symbol.Trait.FUNCTION);
  }

  public boolean isVtable() {
    return symbol.name().startsWith("_ZTV");
  }

  public boolean hasBody() {
    return symbol.body() != null;
  }

  public Body body() {
    return requireNonNull(symbol.body());
  }

  /** What a symbol index in this global's body or initializer refers to. */
  public Global resolve(long index) {
    return scope[(int) index];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  /** Hashing by id keeps the order of hash tables the same in every run. */
  @Override
  public int hashCode() {
    return id;
  }

  @Override
  public String toString() {
    return name();
  }
}
