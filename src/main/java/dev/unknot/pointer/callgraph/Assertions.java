package dev.unknot.pointer.callgraph;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.model.Behaviour;
import dev.unknot.model.Models;
import dev.unknot.pointer.constraints.ClonePolicy;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Recognises the reports of failed assertions. One ends the program whatever it locks, and its
 * logging would tie all code into one recursion.
 */
final class Assertions {
  /** A way to abort that so many places take is for what cannot happen. */
  private static final int MANY = 8;

  private final Models models;
  private final Map<Global, Integer> lastCalls = new HashMap<>();
  private final Map<Global, Boolean> ending = new HashMap<>();
  private final Map<Global, Boolean> aborting = new HashMap<>();

  Assertions(Program program, Models models) {
    this.models = models;
    program
        .functions()
        .forEach(
            function ->
                lastCallees(function).forEach(callee -> lastCalls.merge(callee, 1, Integer::sum)));
  }

  /**
   * Whether a call never returns, and tells its own line or an assertion, or is one of many that
   * abort.
   */
  boolean isFailure(Site call) {
    Body body = call.body();
    Global callee =
        body.op(call.value() + 1) == Op.UNREACHABLE
            ? ClonePolicy.directCallee(call.function(), call.value())
            : null;
    return callee != null
        && callee.hasBody()
        && endsProgram(callee)
        && ((lastCalls.getOrDefault(callee, 0) >= MANY && aborts(callee))
            || IntStream.range(1, body.operandCount(call.value()))
                .map(i -> body.operand(call.value(), i))
                .anyMatch(
                    argument ->
                        body.op(argument) == Op.SYMBOL
                            ? call.function()
                                .resolve(body.immediate(argument))
                                .symbol()
                                .is(Symbol.Trait.ASSERTION_TEXT)
                            : body.op(argument) == Op.CONSTANT
                                && call.location().line() > 1
                                && body.immediate(argument) == call.location().line()));
  }

  /** One that throws or ends its thread leaves the others to run. */
  private boolean endsProgram(Global function) {
    return allEnds(
        function,
        ending,
        last -> models.of(last.symbol()) == null && !StandardLibrary.isRuntime(last));
  }

  private boolean aborts(Global function) {
    return allEnds(
        function,
        aborting,
        last -> models.behaviourOf(last.symbol()).effects() == Behaviour.Effects.FATAL);
  }

  private static boolean allEnds(
      Global function, Map<Global, Boolean> known, Predicate<Global> test) {
    Boolean all = known.putIfAbsent(function, false);
    if (all == null) {
      all =
          function.hasBody()
              ? lastCallees(function).findAny().isPresent()
                  && lastCallees(function).allMatch(last -> allEnds(last, known, test))
              : test.test(function);
      known.put(function, all);
    }
    return all;
  }

  /** The functions whose calls are known not to come back. */
  private static Stream<Global> lastCallees(Global function) {
    Body body = function.body();
    return IntStream.range(0, body.blocks())
        .map(body::terminator)
        .filter(last -> body.op(last) == Op.UNREACHABLE && last > 0 && body.op(last - 1) == Op.CALL)
        .mapToObj(last -> ClonePolicy.directCallee(function, last - 1))
        .filter(Objects::nonNull);
  }
}
