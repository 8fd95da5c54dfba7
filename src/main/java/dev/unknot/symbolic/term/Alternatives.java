package dev.unknot.symbolic.term;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * One search for the values that branches choose between. Many paths lead to each choice, which is
 * expanded once.
 */
final class Alternatives {
  private record Question(Term path, int depth) {}

  private final Terms terms;
  private final Map<Question, Set<Term>> known = new HashMap<>();

  Alternatives(Terms terms) {
    this.terms = terms;
  }

  Set<Term> of(Term path, int depth) {
    if ((path.isExportable() && !path.mentions(part -> part.is(Op.SELECT)))
        || !terms.budgets().permits(Budget.CHOICE_DEPTH, depth > 0)) {
      return Set.of(path);
    }
    Question question = new Question(path, depth);
    Set<Term> found = known.get(question);
    if (found == null) {
      found = expand(path, depth);
      known.put(question, found);
    }
    return found;
  }

  private Set<Term> expand(Term path, int depth) {
    Set<Term> found = new LinkedHashSet<>();
    if (path.is(Op.SELECT)) {
      found.addAll(of(path.part(1), depth - 1));
      found.addAll(of(path.part(2), depth - 1));
    } else if (path.is(Term.Kind.INNER)) {
      for (Term inside : of(path.part(0), depth)) {
        found.addAll(
            inside.equals(path.part(0))
                ? Set.of(path)
                : of(terms.lift(inside, path.call()), depth - 1));
      }
    } else if (path.is(Term.Kind.VALUE) && isChoice(path.site())) {
      Body body = path.owner().body();
      for (int i = 0; i < body.operandCount((int) path.number()); i++) {
        found.addAll(of(terms.of(path.owner(), body.operand((int) path.number(), i)), depth - 1));
      }
    } else if (path.is(Term.Kind.OFFSET)
        || path.is(Term.Kind.INDEX)
        || path.is(Op.SEXT)
        || path.is(Op.ZEXT)) {
      Term part = path.part(path.is(Term.Kind.INDEX) ? 1 : 0);
      of(part, depth)
          .forEach(choice -> found.add(path.map(other -> other.equals(part) ? choice : other)));
    } else {
      found.add(path);
    }
    return found;
  }

  private boolean isChoice(Site site) {
    return site.body().op(site.value()) == Op.PHI
        && !terms.memory().shapes().flow(site.function()).isHeader(site.block());
  }
}
