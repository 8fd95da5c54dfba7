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
final class ThreadTrees {
  private final Dice dice;
  private final Blocks blocks;
  private final String gate;
  private final int gatedPercent;
  private final int conditionalPercent;
  private final List<Routine> leaves = new ArrayList<>();
  private final int lockedJoinPercent;

  /** Both ends of each signal, which go to whichever threads are written next. */
  private final List<List<Statement>> signalling = new ArrayList<>();

  /** The conditions whose flags a thread may branch on. */
  private final List<Signal.Condition> conditions = new ArrayList<>();

  private ThreadTrees(Dice dice) {
    this.dice = dice;
    blocks = new Blocks(dice);
    gate = dice.percent(25) ? "rwgate" : "gate";
    gatedPercent = dice.percent(25) ? 85 : 0;
    conditionalPercent = dice.percent(20) ? 80 : 0;
    lockedJoinPercent = dice.percent(20) ? 60 : 0;
    int signals = dice.pick(List.of(0, 0, 0, 0, 1, 2));
    for (int i = 0; i < signals; i++) {
      Signal signal = Signals.pick(dice, i);
      signalling.add(Signals.give(signal));
      signalling.add(Signals.await(signal));
      if (signal instanceof Signal.Condition condition) {
        conditions.add(condition);
      }
    }
  }

  static Routine draw(Dice dice) {
    ThreadTrees trees = new ThreadTrees(dice);
    int children = dice.pick(List.of(1, 2, 2, 3, 3, 3));
    List<Statement> body = trees.parent(trees.blocks.mainScope(), children);
    trees.signalling.forEach(body::addAll);
    return trees.blocks.main(body);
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
        body.addAll(join(scope, joins));
      }
    }
    while (!joins.isEmpty()) {
      body.addAll(join(scope, joins));
      maybeWork(body, scope, 25);
    }
    return body;
  }

  private List<Statement> join(Scope scope, List<Statement> joins) {
    List<Statement> join = List.of(joins.remove(dice.below(joins.size())));
    return dice.percent(lockedJoinPercent) ? blocks.underLock(scope, join) : join;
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
    if (!conditions.isEmpty() && dice.percent(30)) {
      code = Signals.ifFlag(dice.pick(conditions), dice.percent(50), code);
    }
    if (!signalling.isEmpty() && dice.percent(80)) {
      List<Statement> end = signalling.remove(dice.below(signalling.size()));
      end = dice.percent(40) ? blocks.underLock(scope, end) : end;
      code = dice.percent(50) ? Blocks.concat(end, code) : Blocks.concat(code, end);
    }
    return dice.percent(conditionalPercent)
        ? List.of(new If(blocks.flag(scope), code, List.of()))
        : code;
  }
}
