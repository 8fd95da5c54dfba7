package dev.unknot.bounds;

import static java.util.Objects.requireNonNull;

import dev.unknot.bounds.transition.Scope;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.SourceFile;
import dev.unknot.ir.Global;
import dev.unknot.pointer.Memory;
import dev.unknot.rules.finding.Listing;
import dev.unknot.symbolic.term.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The bound of every function and loop, worst first. */
public record LoopBounds(List<Entry> functions) implements Listing {
  /** The rounds of all loops in one call of a function, its callees' included. */
  public record Entry(
      String name,
      SourceFile file,
      int line,
      String bound,
      String complexity,
      @Nullable Cause cause,
      List<Loop> loops) {}

  /**
   * The rounds of one loop in one call of its function.
   *
   * @param each those of one run of the loop, in terms of the variables as it starts
   */
  public record Loop(
      SourceFile file,
      int line,
      String bound,
      String complexity,
      @Nullable Cause cause,
      Run each) {}

  /** A bound, and its class. */
  public record Run(String bound, String complexity) {}

  /** Stops, with what it has, when the time is up. */
  public static LoopBounds of(Memory memory) {
    Costs costs = new Costs(memory);
    List<Map.Entry<Bound, Entry>> entries = new ArrayList<>();
    memory
        .budgets()
        .whileTimeLasts(
            memory.calls().components().stream()
                .flatMap(List::stream)
                .filter(function -> !function.symbol().location().library())
                .toList(),
            function -> entries.add(Map.entry(costs.of(function).total(), entry(function, costs))));
    entries.sort(
        Map.Entry.<Bound, Entry>comparingByKey(Formulas.worstFirst())
            .thenComparing(entry -> entry.getValue().file.path())
            .thenComparing(entry -> entry.getValue().line));
    return new LoopBounds(entries.stream().map(Map.Entry::getValue).toList());
  }

  private static Entry entry(Global function, Costs costs) {
    Costs.Cost cost = costs.of(function);
    Scope scope = Scope.ofCall(costs.terms, function);
    Formulas formulas = Formulas.of(scope);
    Wording wording = cost.loops().isEmpty() ? null : new Wording(costs.terms, function);
    List<Loop> loops = new ArrayList<>();
    for (Map.Entry<Integer, Bound> loop :
        cost.loops().entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Formulas.worstFirst()))
            .toList()) {
      int header = loop.getKey();
      Bound bound = loop.getValue();
      Run each = new Run(formulas.text(bound), formulas.complexity(bound));
      if (!bound.isKnown()
          || scope
              .headers()
              .anyMatch(outer -> outer != header && scope.flow.inLoop(outer, header))) {
        Scope alone = Scope.ofLoop(costs.terms, function, header, requireNonNull(wording));
        Bound rounds = requireNonNull(costs.of(alone).loops().get(header));
        each =
            rounds.isKnown()
                ? new Run(Formulas.of(alone).text(rounds), Formulas.of(alone).complexity(rounds))
                : each;
      }
      Frame at = Narrator.frame(scope.statement(header));
      loops.add(
          new Loop(
              new SourceFile(at.file()),
              at.line(),
              formulas.text(bound),
              formulas.complexity(bound),
              Formulas.causeOf(bound),
              each));
    }
    Frame at = Narrator.frame(function);
    Bound total = cost.total();
    return new Entry(
        function.name(),
        new SourceFile(at.file()),
        at.line(),
        formulas.text(total),
        formulas.complexity(total),
        Formulas.causeOf(total),
        loops);
  }

  /** Leaves out the functions that have no loop and no cost of their own to tell of. */
  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Entry entry : functions) {
      boolean inherits = entry.cause != null && !entry.cause.at().function().equals(entry.name);
      if (entry.loops.isEmpty() && (entry.bound.equals("0") || inherits)) {
        continue;
      }
      lines.add(
          place.apply(new Frame(entry.name, entry.file.path(), entry.line, 0))
              + ": "
              + entry.name
              + ": "
              + describe(entry.complexity, entry.bound, entry.cause, place));
      for (Loop loop : entry.loops) {
        Frame at = new Frame(entry.name, loop.file.path(), loop.line, 0);
        boolean itself = loop.cause != null && loop.cause.at().line() == loop.line;
        lines.add(
            "  loop at "
                + place.apply(at)
                + ": "
                + describe(loop.complexity, loop.bound, itself ? null : loop.cause, place)
                + (loop.each.bound.equals(loop.bound)
                    ? ""
                    : "; each run at most " + loop.each.bound));
      }
    }
    List<Loop> loops = functions.stream().flatMap(entry -> entry.loops.stream()).toList();
    lines.add(
        String.format(
            Locale.ROOT,
            "%,d of %,d loops have a bound for a whole call, and %,d for each run. %,d of %,d functions have one.",
            loops.stream().filter(loop -> loop.cause == null).count(),
            loops.size(),
            loops.stream().filter(loop -> !loop.each.bound.equals(Formulas.UNBOUNDED)).count(),
            functions.stream().filter(entry -> entry.cause == null).count(),
            functions.size()));
    return lines;
  }

  public static String describe(
      String complexity, String bound, @Nullable Cause cause, Function<Frame, String> place) {
    return !bound.equals(Formulas.UNBOUNDED)
        ? complexity + ", at most " + bound
        : cause == null ? bound : bound + ", because of " + cause.describe(place);
  }
}
