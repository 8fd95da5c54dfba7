package dev.unknot.symbolic.flow;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What every call in the program agrees on about a function's arguments, such as a mode among four.
 */
final class Arguments {

  private final Memory memory;
  private final Set<Global> entered = new HashSet<>();
  private final Map<Site, Range> ranges = new HashMap<>();

  Arguments(Memory memory) {
    this.memory = memory;
    memory.calls().roots().forEach(root -> entered.add(root.function()));
    memory.calls().calls().stream()
        .filter(call -> call.kind() == Call.Kind.SPAWN)
        .forEach(call -> entered.add(call.callee()));
  }

  Facts of(Global function) {
    Facts facts = Facts.NONE;
    for (int i = 0; i < function.body().parameters(); i++) {
      if (!function.body().isPointer(i) && function.body().bits(i) > 0) {
        facts = facts.with(Term.opaque(function, i), range(new Site(function, i)));
      }
    }
    return facts;
  }

  private Range range(Site site) {
    Body body = site.body();
    int value = site.value();
    Op op = body.op(value);
    if (op == Op.CONSTANT) {
      return Range.of(body.immediate(value));
    }
    Range known =
        op == Op.PARAMETER || op == Op.PHI || op == Op.SELECT
            ? ranges.putIfAbsent(site, Range.ALL)
            : Range.ALL;
    if (known != null) {
      return known;
    }
    Stream<Site> sources =
        op == Op.PARAMETER
            ? memory.calls().callers(site.function()).stream()
                .map(call -> new Site(call.caller(), call.argument(value)))
            : IntStream.range(op == Op.SELECT ? 1 : 0, body.operandCount(value))
                .mapToObj(i -> new Site(site.function(), body.operand(value, i)));
    Range range =
        op == Op.PARAMETER && entered.contains(site.function())
            ? Range.ALL
            : sources
                .map(
                    source ->
                        source.value() < 0 || source.body().bits(source.value()) != body.bits(value)
                            ? Range.ALL
                            : range(source))
                .reduce(Range::union)
                .orElse(Range.ALL);
    // Line numbers and sizes are constants too, but decide nothing.
    range =
        memory.budgets().allows(Budget.ARGUMENT_RANGES, range.bounds().length / 2)
            ? range
            : Range.ALL;
    ranges.put(site, range);
    return range;
  }
}
