package dev.unknot.ir;

import java.util.Arrays;
import java.util.List;

/** The blocks that block 0 reaches, in reverse post-order. */
public final class BlockOrder {
  private final List<int[]> graph;
  private final int[] positions;
  private final int size;

  BlockOrder(List<int[]> graph) {
    this.graph = graph;
    int[] postOrder = new int[graph.size()];
    int[] stack = new int[graph.size()];
    int[] followed = new int[graph.size()];
    boolean[] seen = new boolean[graph.size()];
    int finished = 0;
    int top = 0;
    seen[0] = true;
    while (top >= 0) {
      int block = stack[top];
      int[] targets = graph.get(block);
      if (followed[block] == targets.length) {
        postOrder[finished++] = block;
        top--;
        continue;
      }
      // Following the last target first puts the first one first, as in the source.
      int target = targets[targets.length - ++followed[block]];
      if (!seen[target]) {
        seen[target] = true;
        stack[++top] = target;
      }
    }
    size = finished;
    positions = new int[graph.size()];
    Arrays.fill(positions, -1);
    for (int i = 0; i < size; i++) {
      positions[postOrder[i]] = size - 1 - i;
    }
  }

  int size() {
    return size;
  }

  /** The block's place in the order, or -1 if it is unreachable. */
  int position(int block) {
    return positions[block];
  }

  /** The graph with each block numbered by its position. */
  int[][] successors() {
    int[][] renumbered = new int[size][];
    for (int block = 0; block < positions.length; block++) {
      if (positions[block] >= 0) {
        int[] targets = graph.get(block).clone();
        for (int i = 0; i < targets.length; i++) {
          targets[i] = positions[targets[i]];
        }
        renumbered[positions[block]] = targets;
      }
    }
    return renumbered;
  }

  /** For each block, the distinct blocks that lead to it, ascending. */
  public static int[][] predecessors(int[][] successors) {
    int[] counts = new int[successors.length];
    for (int[] targets : successors) {
      for (int target : targets) {
        counts[target]++;
      }
    }
    int[][] predecessors = new int[successors.length][];
    for (int block = 0; block < successors.length; block++) {
      predecessors[block] = new int[counts[block]];
      counts[block] = 0;
    }
    for (int block = 0; block < successors.length; block++) {
      for (int target : successors[block]) {
        if (counts[target] == 0 || predecessors[target][counts[target] - 1] != block) {
          predecessors[target][counts[target]++] = block;
        }
      }
    }
    for (int block = 0; block < successors.length; block++) {
      if (counts[block] < predecessors[block].length) {
        predecessors[block] = Arrays.copyOf(predecessors[block], counts[block]);
      }
    }
    return predecessors;
  }
}
