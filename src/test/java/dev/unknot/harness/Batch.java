package dev.unknot.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.app.Pipeline;
import dev.unknot.app.Request;
import dev.unknot.bounds.LoopBounds;
import dev.unknot.budget.Budgets;
import dev.unknot.frontend.input.Loaded;
import dev.unknot.frontend.input.Loader;
import dev.unknot.ir.Program;
import dev.unknot.ir.Unit;
import dev.unknot.model.Models;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.rules.finding.Rule;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Programs that are loaded together, so that one worker serves them all, and checked apart. */
public final class Batch {
  private final List<Path> inputs;
  private final List<Unit> units;
  private final Models models = Models.builtIn();

  private Batch(List<Path> inputs, List<Unit> units) {
    this.inputs = inputs;
    this.units = units;
  }

  public static Batch load(List<Source> sources, Route route, Path work) {
    if (sources.isEmpty()) {
      return new Batch(List.of(), List.of());
    }
    List<Path> inputs = sources.parallelStream().map(one -> route.prepare(one, work)).toList();
    Loaded loaded = Loader.load(inputs, List.of(), Runtime.getRuntime().availableProcessors());
    assertThat(loaded.problems()).isEmpty();
    assertThat(loaded.units().size()).as("units").isEqualTo(inputs.size());
    return new Batch(inputs, loaded.units());
  }

  public Unit unit(int index) {
    return units.get(index);
  }

  /** Checks one program as {@code unknot check} does when given no options. */
  public Checked check(int index) {
    return check(index, Rule.defaults());
  }

  public Checked check(int index, Set<Rule> rules) {
    Request request = new Request(rules, false, List.of(), 1, () -> false);
    Program program = Program.link(List.of(units.get(index)));
    return new Checked(Pipeline.run(program, models, request), inputs.get(index));
  }

  /** The bounds of one program, as {@code unknot bounds} gives them. */
  public List<LoopBounds.Entry> bounds(int index) {
    Program program = Program.link(List.of(units.get(index)));
    Budgets budgets = new Budgets(() -> false);
    Memory memory =
        Memory.analyse(program, models, Root.initial(program, models, true, List.of()), budgets);
    return LoopBounds.of(memory).functions();
  }
}
