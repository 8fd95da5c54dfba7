package dev.unknot.cli;

import dev.unknot.cli.console.UserError;
import dev.unknot.ir.Global;
import dev.unknot.ir.Program;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Unit;
import dev.unknot.model.Spelling;
import java.util.List;

/**
 * The functions named with --entry. A name stands for every function that has it: overloads, and
 * statics of several files.
 */
record Entries(List<String> names) {
  /** Each name has to be defined in some program, though not in all. */
  void requireIn(List<Unit> units, String option) throws UserError {
    for (String name : names) {
      List<Symbol> functions =
          units.stream()
              .flatMap(unit -> unit.symbols().stream())
              .filter(symbol -> symbol.is(Symbol.Trait.FUNCTION))
              .toList();
      List<Symbol> named = functions.stream().filter(symbol -> has(symbol, name)).toList();
      if (named.isEmpty()) {
        List<String> defined =
            functions.stream().filter(f -> f.body() != null).map(Symbol::sourceName).toList();
        String advice =
            Spelling.nearest(name, defined)
                .map(near -> "did you mean `" + near + "`?")
                .orElse("add the file that defines it");
        throw new UserError(option + ": the inputs have no function `" + name + "`; " + advice);
      }
      if (named.stream().allMatch(symbol -> symbol.body() == null)) {
        throw new UserError(
            option + ": `" + name + "` is only declared; add the file that defines it");
      }
    }
  }

  List<Global> in(Program program) {
    return names.stream()
        .flatMap(name -> program.functions().stream().filter(f -> has(f.symbol(), name)))
        .distinct()
        .toList();
  }

  private static boolean has(Symbol symbol, String name) {
    return symbol.sourceName().equals(name) || symbol.name().equals(name);
  }
}
