package dev.unknot.ir;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Units linked by symbol name. The strongest definition wins, and the first among equals. */
public final class Program {
  private final List<Unit> units;
  private final List<Global> globals = new ArrayList<>();
  private final Map<Type.Named, Struct> structs = new LinkedHashMap<>();
  private final Map<String, Struct> structsByName = new HashMap<>();

  @SuppressWarnings("ArrayRecordComponent") // The linker fills the shared array in.
  private record Definition(Symbol symbol, Global[] scope, int index) {}

  private Program(List<Unit> units) {
    this.units = List.copyOf(units);
  }

  public static Program link(List<Unit> units) {
    Program program = new Program(units);
    List<Global[]> scopes = units.stream().map(unit -> new Global[unit.symbols().size()]).toList();
    Map<String, Definition> chosen = choose(units, scopes);
    for (int u = 0; u < units.size(); u++) {
      List<Symbol> symbols = units.get(u).symbols();
      Global[] scope = scopes.get(u);
      for (int i = 0; i < scope.length; i++) {
        Symbol symbol = symbols.get(i);
        boolean local = symbol.linkage() == Symbol.Linkage.LOCAL;
        scope[i] =
            program.define(
                local
                    ? new Definition(symbol, scope, i)
                    : requireNonNull(chosen.get(symbol.name())));
      }
      for (Struct struct : units.get(u).structs()) {
        program.structs.merge(struct.type(), struct, Program::better);
        program.structsByName.merge(struct.type().name(), struct, Program::better);
      }
    }
    return program;
  }

  private static Struct better(Struct old, Struct next) {
    return old.isMadeUp() && !next.isMadeUp() ? next : old;
  }

  private static Map<String, Definition> choose(List<Unit> units, List<Global[]> scopes) {
    Map<String, Definition> chosen = new HashMap<>();
    BiConsumer<String, Definition> offer =
        (name, definition) ->
            chosen.merge(
                name,
                definition,
                (old, next) ->
                    next.symbol.linkage().compareTo(old.symbol.linkage()) > 0 ? next : old);
    for (int u = 0; u < units.size(); u++) {
      List<Symbol> symbols = units.get(u).symbols();
      Global[] scope = scopes.get(u);
      for (int i = 0; i < scope.length; i++) {
        if (symbols.get(i).linkage() != Symbol.Linkage.LOCAL) {
          offer.accept(symbols.get(i).name(), new Definition(symbols.get(i), scope, i));
        }
      }
      units
          .get(u)
          .aliases()
          .forEach((name, i) -> offer.accept(name, new Definition(symbols.get(i), scope, i)));
    }
    return chosen;
  }

  private Global define(Definition definition) {
    if (definition.scope[definition.index] == null) {
      definition.scope[definition.index] =
          new Global(globals.size(), definition.symbol, definition.scope);
      globals.add(definition.scope[definition.index]);
    }
    return definition.scope[definition.index];
  }

  public List<Unit> units() {
    return units;
  }

  public List<Global> globals() {
    return Collections.unmodifiableList(globals);
  }

  /** The functions that have a body. */
  public List<Global> functions() {
    return globals.stream().filter(Global::hasBody).toList();
  }

  public Collection<Struct> structs() {
    return Collections.unmodifiableCollection(structs.values());
  }

  /** The layout of a type, if it is a struct that some unit defines. */
  public @Nullable Struct struct(Type type) {
    if (!(type instanceof Type.Named named)) {
      return null;
    }
    return named.size() == 0 ? structsByName.get(named.name()) : structs.get(named);
  }
}
