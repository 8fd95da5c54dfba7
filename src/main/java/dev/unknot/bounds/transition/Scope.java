package dev.unknot.bounds.transition;

import dev.unknot.bounds.linear.Linear;
import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.symbolic.term.Wording;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The code that a bound is for: one call of a function, or one run of one of its loops. Its symbols
 * are the values that are fixed when it starts, and that have a name.
 */
public final class Scope {
  /** The location from which the scope is entered, and the one to which it is left. */
  public static final int START = -1;

  public static final int END = -2;

  public final Global function;
  public final Body body;
  public final ControlFlow flow;
  public final Terms terms;

  /** The loop's header, or {@link #START} for the whole function. */
  final int loop;

  private final Wording wording;
  private final Map<Term, Optional<String>> names = new HashMap<>();

  private Scope(Terms terms, Global function, int loop, Wording wording) {
    this.terms = terms;
    this.function = function;
    this.loop = loop;
    this.wording = wording;
    body = function.body();
    flow = terms.memory().shapes().flow(function);
  }

  public static Scope ofCall(Terms terms, Global function) {
    return new Scope(terms, function, START, Wording.ofParameters(terms, function));
  }

  public static Scope ofLoop(Terms terms, Global function, int header, Wording wording) {
    return new Scope(terms, function, header, wording);
  }

  public boolean contains(int block) {
    return loop == START || flow.inLoop(loop, block);
  }

  public IntStream headers() {
    return IntStream.range(0, body.blocks())
        .filter(block -> flow.isHeader(block) && contains(block));
  }

  /** Whether every loop is entered at its header alone, which all the reasoning here relies on. */
  public boolean isReducible() {
    return headers()
        .allMatch(
            header ->
                Arrays.stream(body.predecessors(header))
                    .allMatch(from -> from < header || flow.dominates(header, from)));
  }

  public boolean isSymbol(Term atom) {
    if (atom.is(Op.MUL)) {
      return Linear.of(atom.part(0)).all(this::isSymbol)
          && Linear.of(atom.part(1)).all(this::isSymbol);
    }
    boolean fixed = loop == START ? atom.isExportable() : isSetAt(atom, START);
    return fixed && !atom.is(Term.Kind.OPERATION) && name(atom).isPresent();
  }

  public Optional<String> name(Term atom) {
    return names.computeIfAbsent(
        atom,
        unused ->
            Optional.ofNullable(
                    atom.is(Term.Kind.GLOBAL) ? "&" + atom.owner().name() : wording.value(atom))
                .or(
                    () ->
                        atom.is(Term.Kind.PARAMETER)
                            ? Optional.of("argument" + (atom.number() + 1))
                            : Optional.empty()));
  }

  /** Whether an atom has its value whenever control is at a location. */
  public boolean isSetAt(Term atom, int location) {
    int block = location == START ? Math.max(loop, 0) : location;
    boolean tooLarge =
        location != START
            && atom.size() > Budget.COUNTER_TERM_SIZE.size()
            && atom.mentions(leaf -> isPhiOf(leaf, location));
    return !tooLarge
        && !atom.mentions(
            leaf -> {
              int home = Terms.definingBlock(leaf);
              return leaf.is(Term.Kind.SOME)
                  || (home >= 0
                      && (home == block
                          ? location == START || !isPhi(leaf)
                          : !flow.dominates(home, block)));
            });
  }

  /**
   * Whether a leaf takes its value from the edge into its block: a phi, or a cell of memory that
   * paths set differently.
   */
  public boolean isPhi(Term leaf) {
    if (leaf.is(Term.Kind.VALUE)) {
      return body.op((int) leaf.number()) == Op.PHI;
    }
    int block = Terms.definingBlock(leaf);
    return leaf.is(Term.Kind.LOAD)
        && leaf.number() < 0
        && !leaf.part(0).mentions(part -> Terms.definingBlock(part) >= block);
  }

  public boolean isPhiOf(Term leaf, int block) {
    return Terms.definingBlock(leaf) == block && block >= 0 && isPhi(leaf);
  }

  /** What a phi receives from a predecessor. */
  Term incoming(Term phi, int from) {
    if (phi.is(Term.Kind.LOAD)) {
      return terms.read(new Site(function, body.terminator(from)), phi.part(0), phi.bits());
    }
    return terms.of(
        function,
        body.operand(
            (int) phi.number(), Arrays.binarySearch(body.predecessors(phi.site().block()), from)));
  }

  /** Where a loop is written. Clang gives the jump back the place of the loop's keyword. */
  public Site statement(int header) {
    int[] predecessors = body.predecessors(header);
    return new Site(function, body.terminator(predecessors[predecessors.length - 1]));
  }
}
