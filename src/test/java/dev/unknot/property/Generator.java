package dev.unknot.property;

import dev.unknot.property.Blocks.Scope;
import dev.unknot.property.Blocks.Use;
import dev.unknot.property.Statement.If;
import dev.unknot.property.Statement.Join;
import dev.unknot.property.Statement.Repeat;
import dev.unknot.property.Statement.Spawn;
import java.util.ArrayList;
import java.util.List;

/** Random programs of two to four threads: who starts and joins whom, around blocks of locking. */
final class Generator {
  /** Keeps the exhaustive search of a program to a few hundredths of a second. */
  private static final long MAX_STATES = 100_000;

  /** A thread that blocks on itself hides all that follows, and chance makes too many of them. */
  private static final int DOUBLE_LOCKS_KEPT_PERCENT = 20;

  /** A safe program tests more if its lock graph has a cycle that must be refuted. */
  private static final int ACYCLIC_KEPT_PERCENT = 25;

  private final Dice dice;
  private final Blocks blocks;
  private final String gate;
  private final int gatedPercent;
  private final int conditionalPercent;
  private final List<Routine> leaves = new ArrayList<>();

  private Generator(Dice dice) {
    this.dice = dice;
    blocks = new Blocks(dice);
    gate = dice.percent(25) ? "rwgate" : "gate";
    gatedPercent = dice.percent(25) ? 85 : 0;
    conditionalPercent = dice.percent(20) ? 80 : 0;
  }

  /** The program that belongs to a seed. */
  static Specimen generate(long seed) {
    Dice dice = new Dice(seed);
    while (true) {
      int children = dice.pick(List.of(1, 2, 2, 3, 3, 3));
      List<Statement> body = new Generator(dice).parent(Scope.of(List.of()), children);
      Specimen specimen;
      try {
        specimen = new Specimen(new Routine("main", List.of(), body));
      } catch (Flattener.IllFormedException aliased) {
        // Blocks cannot tell when two names mean one lock, so such draws are dropped here.
        continue;
      }
      if (specimen.size() <= MAX_STATES && dice.percent(keptPercent(specimen))) {
        return specimen;
      }
    }
  }

  private static int keptPercent(Specimen specimen) {
    if (specimen.relocks()) {
      return DOUBLE_LOCKS_KEPT_PERCENT;
    }
    return specimen.hasLockCycle() ? 100 : ACYCLIC_KEPT_PERCENT;
  }

  /** The body of a thread that has so many descendants. */
  private List<Statement> parent(Scope scope, int descendants) {
    List<Statement> body = new ArrayList<>();
    List<Statement> joins = new ArrayList<>();
    maybeWork(body, scope, 15);
    int left = descendants;
    while (left > 0) {
      int count = left >= 2 && dice.percent(25) ? 2 + dice.below(left - 1) : 1;
      int nested = count == 1 && dice.percent(25) ? dice.below(left) : 0;
      left -= count + nested;
      start(scope, count, entry(nested), body, joins);
      maybeWork(body, scope, descendants == 1 ? 80 : 25);
      if (!joins.isEmpty() && dice.percent(15)) {
        body.add(joins.remove(dice.below(joins.size())));
      }
    }
    while (!joins.isEmpty()) {
      body.add(joins.remove(dice.below(joins.size())));
      maybeWork(body, scope, 25);
    }
    return body;
  }

  /** Adds the start of threads to the body, and what will join them, if anything, to the joins. */
  private void start(
      Scope scope, int count, Routine entry, List<Statement> body, List<Statement> joins) {
    String handle = blocks.name("thread");
    Value node = dice.pick(blocks.nodes(scope));
    if (count > 1 && dice.percent(20)) {
      Spawn single = new Spawn(handle, 1, entry, node);
      body.add(new Repeat(count, List.of(single, new Join(single, 1))));
      return;
    }
    Spawn spawn = new Spawn(handle, count, entry, node);
    Join join = new Join(spawn, count > 1 && dice.percent(25) ? count - 1 : count);
    Value flag = blocks.flag(scope);
    switch (dice.below(10)) {
      case 0 -> body.add(spawn);
      case 1 -> {
        body.add(Blocks.when(flag, spawn));
        joins.add(Blocks.when(flag, join));
      }
      case 2 -> {
        body.add(spawn);
        joins.add(Blocks.when(flag, join));
      }
      case 3 -> {
        Use outer = new Use(new Value.Global(dice.pick(List.of("m0", "gate"))), Access.MUTEX);
        List<Statement> inside = new ArrayList<>(List.of(spawn));
        inside.addAll(blocks.block(scope.holds(outer), 1 + dice.below(2)));
        body.addAll(blocks.around(outer, inside));
        joins.add(join);
      }
      default -> {
        body.add(spawn);
        joins.add(join);
      }
    }
  }

  private Routine entry(int descendants) {
    if (descendants == 0 && !leaves.isEmpty() && dice.percent(15)) {
      return dice.pick(leaves);
    }
    Scope scope = Scope.of(List.of(Blocks.P));
    if (descendants > 0) {
      return new Routine(blocks.name("parent"), scope.parameters(), parent(scope, descendants));
    }
    List<Statement> body = new ArrayList<>(work(scope));
    maybeWork(body, scope, 35);
    Routine leaf = new Routine(blocks.name("worker"), scope.parameters(), body);
    leaves.add(leaf);
    return leaf;
  }

  private void maybeWork(List<Statement> body, Scope scope, int percent) {
    if (dice.percent(percent)) {
      body.addAll(work(scope));
    }
  }

  private List<Statement> work(Scope scope) {
    List<Statement> code = blocks.block(scope, dice.percent(25) ? 3 : 2);
    if (dice.percent(gatedPercent)) {
      code = blocks.around(new Use(new Value.Global(gate), blocks.access(gate)), code);
    }
    return dice.percent(conditionalPercent)
        ? List.of(new If(blocks.flag(scope), code, List.of()))
        : code;
  }
}
