package dev.unknot.symbolic.memory;

import dev.unknot.ir.Global;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.function.Predicate;

/**
 * Reads tables of functions, so that what code tests in a row is related to which function it
 * calls.
 */
public final class Rows {
  private Rows() {}

  /**
   * Whether some row that holds {@code callee} at {@code selector} agrees with the facts about that
   * row.
   */
  public static boolean mayHold(Term selector, Global callee, Facts facts, Terms terms) {
    Term slot = selector.is(Term.Kind.LOAD) ? selector.part(0) : null;
    Predicate<Term> inRow =
        part ->
            slot != null
                && part.is(Term.Kind.LOAD)
                && part.part(0).base().equals(slot.base())
                && !part.equals(selector);
    Facts related = facts.keep(term -> term.mentions(inRow));
    Targets tables =
        slot == null || related.list().isEmpty() ? Targets.UNKNOWN : terms.aliases().targets(slot);
    if (slot == null || !tables.isClosed()) {
      return true;
    }
    for (Place place : tables.places()) {
      Global table = place.object().owner();
      if (place.object().kind() != MemoryObject.Kind.GLOBAL
          || !terms.memory().writes().isUnchanging(table, place.offset())) {
        return true;
      }
      for (Symbol.Datum datum : table.symbol().initializer()) {
        Term row = Term.global(table).plus(datum.offset() - slot.offset());
        if (datum.symbol() >= 0
            && table.resolve(datum.symbol()).equals(callee)
            && related.list().stream()
                .allMatch(
                    fact ->
                        Facts.NONE.assume(read(fact.term(), inRow, row, terms), fact.range())
                            != null)) {
          return true;
        }
      }
    }
    return false;
  }

  private static Term read(Term term, Predicate<Term> inRow, Term row, Terms terms) {
    Term value =
        inRow.test(term)
            ? terms.loads().initialValue(row.plus(term.part(0).offset()), term.bits())
            : null;
    return value != null ? value : term.map(part -> read(part, inRow, row, terms));
  }
}
