package dev.unknot.tools.mutation.fault;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Unit;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a copy of a unit with new symbols, and with one call of one function rewritten. */
public final class UnitEditor {
  private final Unit unit;
  private final Global function;
  private final List<Symbol> symbols;

  UnitEditor(Unit unit, Global function) {
    this.unit = unit;
    this.function = function;
    symbols = new ArrayList<>(unit.symbols());
  }

  /** The position of a global's chosen definition in a unit, or -1. */
  @SuppressWarnings("ReferenceEquality") // Equal symbols of two units are different statics.
  public static int position(Unit unit, Global global) {
    return IntStream.range(0, unit.symbols().size())
        .filter(i -> unit.symbols().get(i) == global.symbol())
        .findFirst()
        .orElse(-1);
  }

  /** The index by which the function's unit refers to a global, which is declared if need be. */
  int indexOf(Global global) {
    for (int i = 0; i < unit.symbols().size(); i++) {
      if (function.resolve(i).equals(global)) {
        return i;
      }
    }
    Symbol symbol = global.symbol();
    return add(
        new Symbol(
            symbol.name(),
            symbol.sourceName(),
            Symbol.Linkage.DECLARED,
            symbol.traits(),
            symbol.type(),
            symbol.size(),
            symbol.signature(),
            symbol.location(),
            null,
            List.of()));
  }

  long signature(int symbol) {
    return symbols.get(symbol).signature();
  }

  int externalFlag(String name) {
    return variable(name, Symbol.Linkage.DECLARED, new Type.Scalar("int", Integer.BYTES));
  }

  int pointerVariable(String name, Type target) {
    return variable(name, Symbol.Linkage.LOCAL, new Type.Pointer(target));
  }

  int externalFunction(String name) {
    return function(name, Location.UNKNOWN, null);
  }

  int function(String name, Location location, @Nullable Body body) {
    Symbol.Linkage linkage = body == null ? Symbol.Linkage.DECLARED : Symbol.Linkage.LOCAL;
    return add(
        new Symbol(
            name,
            name,
            linkage,
            Set.of(Symbol.Trait.FUNCTION),
            Type.UNKNOWN,
            0,
            0,
            location,
            body,
            List.of()));
  }

  private int variable(String name, Symbol.Linkage linkage, Type type) {
    return add(
        new Symbol(
            name,
            name,
            linkage,
            Set.of(),
            type,
            type.size(),
            0,
            Location.UNKNOWN,
            null,
            List.of()));
  }

  private int add(Symbol symbol) {
    symbols.add(symbol);
    return symbols.size() - 1;
  }

  /** Puts new code in place of a call. The replacement returns the value that is its result. */
  Unit rewrite(Site call, ToIntFunction<Emitter> replacement) {
    return withBody(
        Emitter.rewrite(this, List.of(call), (code, value) -> replacement.applyAsInt(code)));
  }

  Unit remove(List<Site> calls) {
    return withBody(Emitter.rewrite(this, calls, Emitter::unknownLike));
  }

  private Unit withBody(Body body) {
    Symbol old = function.symbol();
    symbols.set(
        position(unit, function),
        new Symbol(
            old.name(),
            old.sourceName(),
            old.linkage(),
            old.traits(),
            old.type(),
            old.size(),
            old.signature(),
            old.location(),
            body,
            old.initializer()));
    return new Unit(
        unit.name(), unit.hasDebugInfo(), List.copyOf(symbols), unit.aliases(), unit.structs());
  }
}
