package dev.unknot.ir;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The dominators and loops of a {@link Body}. A loop is named by its header block. */
public final class ControlFlow {
  private final Body body;
  private final int[] dominators;
  private final @Nullable BitSet[] loops;
  private final int[] innermost;

  /** The last block that every return has passed, or -1 if there is no return. */
  private final int beforeReturns;

  private final @Nullable BitSet[] ancestors;
  private final @Nullable BitSet[] regions;

  /** The blocks that can be reached without an exception; empty until asked for. */
  private final BitSet normal = new BitSet(0);

  public ControlFlow(Body body) {
    this.body = body;
    dominators = new int[body.blocks()];
    loops = new BitSet[body.blocks()];
    innermost = new int[body.blocks()];
    ancestors = new BitSet[body.blocks()];
    regions = new BitSet[body.blocks()];
    findDominators();
    Arrays.fill(innermost, -1);
    for (int header = 0; header < body.blocks(); header++) {
      findLoop(header);
    }
    beforeReturns =
        IntStream.range(0, body.blocks())
            .filter(block -> body.op(body.terminator(block)) == Op.RETURN)
            .reduce(this::meet)
            .orElse(-1);
  }

  private void findDominators() {
    Arrays.fill(dominators, 1, dominators.length, -1);
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int block = 1; block < dominators.length; block++) {
        int common = -1;
        for (int predecessor : body.predecessors(block)) {
          if (dominators[predecessor] >= 0) {
            common = common < 0 ? predecessor : meet(common, predecessor);
          }
        }
        changed |= dominators[block] != common;
        dominators[block] = common;
      }
    }
  }

  private int meet(int first, int second) {
    while (first != second) {
      if (first > second) {
        first = dominators[first];
      } else {
        second = dominators[second];
      }
    }
    return first;
  }

  private void findLoop(int header) {
    int[] predecessors = body.predecessors(header);
    if (predecessors.length == 0 || predecessors[predecessors.length - 1] < header) {
      return;
    }
    BitSet loop = before(header, block -> block > header);
    loop.set(header);
    loops[header] = loop;
    loop.stream().forEach(block -> innermost[block] = header);
  }

  /** The blocks with a path to {@code target} that stays within {@code allowed}. */
  private BitSet before(int target, IntPredicate allowed) {
    BitSet seen = new BitSet();
    IntArrayList work = IntArrayList.of(target);
    while (!work.isEmpty()) {
      for (int predecessor : body.predecessors(work.popInt())) {
        if (!seen.get(predecessor) && allowed.test(predecessor)) {
          seen.set(predecessor);
          work.add(predecessor);
        }
      }
    }
    return seen;
  }

  /** The immediate dominator; the entry is its own. */
  public int dominator(int block) {
    return dominators[block];
  }

  public boolean dominates(int dominator, int block) {
    while (block > dominator) {
      block = dominators[block];
    }
    return block == dominator;
  }

  /** Whether every path to the instruction {@code second} has passed {@code first}. */
  public boolean alwaysPrecedes(int first, int second) {
    return first < second && dominates(body.blockOf(first), body.blockOf(second));
  }

  /** Whether some path leads from the instruction {@code first} on to {@code second}. */
  public boolean mayPrecede(int first, int second) {
    int from = body.blockOf(first);
    int to = body.blockOf(second);
    if (from > to && innermost[from] < 0) {
      return false;
    }
    BitSet known = ancestors[to];
    if (known == null) {
      known = before(to, block -> true);
      ancestors[to] = known;
    }
    return (from == to && first < second) || known.get(from);
  }

  /** Whether every path that returns has passed an instruction. */
  public boolean isUnavoidable(int value) {
    return beforeReturns < 0 || dominates(body.blockOf(value), beforeReturns);
  }

  /**
   * Whether every path that returns after the instruction {@code first} has passed {@code second}.
   */
  public boolean alwaysFollows(int first, int second) {
    int from = body.blockOf(first);
    int via = body.blockOf(second);
    if (from == via || second < first) {
      return first < second;
    }
    return IntStream.range(0, body.blocks())
            .filter(exit -> exit != via && body.op(body.terminator(exit)) == Op.RETURN)
            .noneMatch(exit -> exit == from || before(exit, block -> block != via).get(from))
        && mayPrecede(first, second);
  }

  /**
   * The blocks that can run after the block's immediate dominator and before the block. Callers
   * must not change the set.
   */
  public BitSet region(int block) {
    BitSet known = regions[block];
    if (known == null) {
      known = before(block, other -> other != dominators[block]);
      regions[block] = known;
    }
    return known;
  }

  public boolean isHeader(int block) {
    return loops[block] != null;
  }

  /** The header of the innermost loop around the block, or -1. */
  public int loopOf(int block) {
    return block < 0 ? -1 : innermost[block];
  }

  public boolean inLoop(int header, int block) {
    BitSet loop = loops[header];
    return loop != null && block >= 0 && loop.get(block);
  }

  /** Whether an instruction can run more than once in one call. */
  public boolean repeats(int value) {
    return loopOf(body.blockOf(value)) >= 0;
  }

  /** Whether the block can leave its innermost loop. */
  public boolean exitsLoop(int block) {
    int header = innermost[block];
    return header >= 0
        && Arrays.stream(body.successors(block)).anyMatch(next -> !inLoop(header, next));
  }

  /**
   * Whether an edge is taken when a loop has no more rounds to make, as opposed to a break. An
   * optimiser moves a loop's test to its end, and repeats it in front to skip a loop of no rounds.
   */
  public boolean finishes(int header, int from, int to) {
    if (inLoop(header, to)) {
      return false;
    } else if (inLoop(header, from)) {
      return innermost[from] == header && (from == header || leadsTo(from, header));
    }
    int entry = dominators[header];
    int guard = body.successors(entry).length == 1 ? dominators[entry] : entry;
    return from == guard
        && (to != entry || guard == entry)
        && body.op(body.terminator(from)) == Op.BRANCH
        && Arrays.stream(body.predecessors(header))
            .anyMatch(
                latch ->
                    latch >= header
                        && exitsLoop(latch)
                        && body.op(body.terminator(latch)) == Op.BRANCH);
  }

  private boolean leadsTo(int from, int to) {
    return Arrays.stream(body.successors(from)).anyMatch(next -> next == to);
  }

  /** Whether only an exception leads to an instruction. */
  public boolean isExceptional(int value) {
    if (normal.isEmpty()) {
      normal.set(0);
      for (int block = 0; block >= 0; block = normal.nextSetBit(block + 1)) {
        int[] successors = body.successors(block);
        Arrays.stream(
                successors, 0, body.op(body.terminator(block)) == Op.INVOKE ? 1 : successors.length)
            .forEach(normal::set);
      }
    }
    return !normal.get(body.blockOf(value));
  }
}
