package dev.unknot.bounds.linear;

import dev.unknot.bounds.Bound;
import dev.unknot.bounds.Bounds;
import dev.unknot.bounds.Counts;
import dev.unknot.bounds.transition.Scope;
import dev.unknot.bounds.transition.Transition;
import dev.unknot.bounds.transition.TransitionSystem;
import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What callers need to know of the values that functions return. */
public final class Callees {
  /**
   * A function's result.
   *
   * @param relations constraints between {@link Term#RESULT} and the parameters
   */
  private record Result(List<Linear> relations, Bound largest) {}

  private static final Result UNKNOWN = new Result(List.of(), Bounds.UNKNOWN);

  private final Terms terms;
  private final Memory memory;
  private final Map<Global, Result> results = new HashMap<>();

  public Callees(Terms terms) {
    this.terms = terms;
    memory = terms.memory();
  }

  /** The call whose result an atom is, if its callee is known. */
  public @Nullable Call resultOf(Term atom) {
    Call call =
        atom.is(Term.Kind.VALUE) && atom.view() == null && atom.site().block() >= 0
            ? memory.calls().only(atom.site())
            : null;
    return call != null
            && call.entersBody()
            && call.resolution() == Call.Resolution.DIRECT
            && !memory.calls().isRecursive(call)
            && !atom.site().body().isPointer(atom.site().value())
        ? call
        : null;
  }

  /** What an atom's type, or the function that returns it, says of it. */
  public List<Linear> factsOf(Term atom) {
    Call call = resultOf(atom);
    if (call != null) {
      return result(call.callee()).relations.stream()
          .flatMap(relation -> Stream.ofNullable(lift(relation, call)))
          .toList();
    }
    return atom.isExportable() && Signs.isUnsigned(atom, memory.layouts())
        ? List.of(Linear.atom(atom))
        : List.of();
  }

  /** A callee's expression in its caller's terms, or null if a constant argument is too large. */
  public @Nullable Linear lift(Linear value, Call call) {
    Linear sum = Linear.of(value.constant());
    for (Map.Entry<Term, Long> entry : value.atoms().entrySet()) {
      Term lifted = terms.lift(entry.getKey(), call);
      boolean unsigned = Signs.isUnsigned(entry.getKey(), memory.layouts());
      Linear part = unsigned ? Linear.ofUnsigned(lifted) : Linear.of(lifted);
      if (part == null) {
        return null;
      }
      sum = sum.plus(part.times(entry.getValue()));
    }
    return sum;
  }

  public Bound largestResult(Global function) {
    return result(function).largest;
  }

  private Result result(Global function) {
    Result known = results.get(function);
    if (known == null) {
      try {
        known = function.body().size() > Budget.RESULT_SIZE.size() ? UNKNOWN : summarise(function);
      } catch (ArithmeticException tooLarge) {
        known = UNKNOWN;
      }
      results.put(function, known);
    }
    return known;
  }

  private Result summarise(Global function) {
    Body body = function.body();
    Scope scope = Scope.ofCall(terms, function);
    int[] returns =
        IntStream.range(0, body.blocks())
            .filter(block -> body.op(body.terminator(block)) == Op.RETURN)
            .toArray();
    if (returns.length != 1
        || body.operandCount(body.terminator(returns[0])) != 1
        || !scope.isReducible()) {
      return UNKNOWN;
    }
    Term returned = terms.of(function, body.operand(body.terminator(returns[0]), 0));
    Linear value =
        Signs.isUnsigned(function.symbol().type())
            ? Linear.ofUnsigned(returned)
            : Linear.of(returned);
    if (value == null) {
      return UNKNOWN;
    }
    TransitionSystem system = new TransitionSystem(scope, List.of(returned), this::factsOf);
    List<Transition> exits =
        system.into(Scope.END).stream().filter(one -> one.blocks.get(returns[0])).toList();
    Linear result = Linear.atom(Term.RESULT);
    List<Linear> guesses = new ArrayList<>(List.of(result, result.plus(-1)));
    for (int parameter = 0; parameter < body.parameters(); parameter++) {
      Linear gain = result.minus(Linear.atom(terms.of(function, parameter)));
      guesses.addAll(
          body.isPointer(parameter)
              ? List.of()
              : List.of(gain, gain.plus(-1), gain.times(-1), gain.times(-1).plus(-1)));
    }
    guesses.removeIf(
        guess ->
            exits.isEmpty()
                || !exits.stream()
                    .allMatch(
                        exit ->
                            system
                                .on(exit)
                                .holds(
                                    guess.expand(
                                        atom ->
                                            atom.equals(Term.RESULT)
                                                ? exit.during(value)
                                                : Linear.atom(atom)))));
    Counts counts = new Counts(system, this);
    return new Result(
        guesses,
        exits.stream()
            .map(exit -> counts.magnitudes.of(exit.during(value), exit))
            .reduce(Bounds.ZERO, Bounds::max));
  }
}
