package dev.unknot.report.view.flow;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.report.view.Diagram;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.IntFunction;

/** One function's control flow, reduced to its events and the branches that choose between them. */
final class Skeleton {
  private final Body body;
  private final NavigableMap<Integer, Diagram.Node> events;
  private final IntFunction<Diagram.Node> branches;

  /** For each block, the events that can come first after its end. A return counts as one. */
  private final BitSet[] ahead;

  private final Map<Integer, Integer> positions = new HashMap<>();
  private final List<Diagram.Node> nodes = new ArrayList<>();
  private final Set<Diagram.Edge> edges = new LinkedHashSet<>();
  private final Deque<Integer> work = new ArrayDeque<>();

  /** Both {@code events}, which include the returns, and {@code branches} go by instruction. */
  Skeleton(
      Body body, NavigableMap<Integer, Diagram.Node> events, IntFunction<Diagram.Node> branches) {
    this.body = body;
    this.events = events;
    this.branches = branches;
    ahead = new BitSet[body.blocks()];
    Arrays.setAll(ahead, unused -> new BitSet());
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int block = body.blocks() - 1; block >= 0; block--) {
        int before = ahead[block].cardinality();
        for (int next : successors(block)) {
          ahead[block].or(from(body.start(next)));
        }
        changed |= ahead[block].cardinality() > before;
      }
    }
  }

  /** Exceptions are left out, since nearly every call of C++ has an edge for them. */
  private int[] successors(int block) {
    int[] all = body.successors(block);
    return body.op(body.terminator(block)) == Op.INVOKE ? new int[] {all[0]} : all;
  }

  /** The events that can come first from an instruction on. */
  private BitSet from(int value) {
    int block = body.blockOf(value);
    Integer event = events.ceilingKey(value);
    if (event == null || event > body.terminator(block)) {
      return ahead[block];
    }
    BitSet only = new BitSet();
    only.set(event);
    return only;
  }

  /** The next event, or the next branch that has a say in which that is; -1 if there is none. */
  private int next(int value) {
    BitSet first = from(value);
    if (first.cardinality() <= 1) {
      return first.nextSetBit(0);
    }
    // Going on through branches whose ways all lead to the same events ends at one that decides.
    BitSet seen = new BitSet();
    Deque<Integer> blocks = new ArrayDeque<>(List.of(body.blockOf(value)));
    for (Integer block = blocks.poll(); block != null; block = blocks.poll()) {
      for (int successor : successors(block)) {
        BitSet later = from(body.start(successor));
        if (!later.isEmpty() && !later.equals(first)) {
          return body.terminator(block);
        } else if (!later.isEmpty() && !seen.get(successor)) {
          seen.set(successor);
          blocks.add(successor);
        }
      }
    }
    throw new IllegalStateException("several events lie ahead, but no branch chooses");
  }

  Diagram startingWith(Diagram.Node start) {
    nodes.add(start);
    link(0, body.start(0), "");
    for (Integer value = work.poll(); value != null; value = work.poll()) {
      int position = requireNonNull(positions.get(value));
      int block = body.blockOf(value);
      int[] successors = successors(block);
      if (value < body.terminator(block)) {
        link(position, value + 1, "");
      }
      for (int i = 0; value == body.terminator(block) && i < successors.length; i++) {
        link(position, body.start(successors[i]), label(value, i));
      }
    }
    return new Diagram(nodes, List.copyOf(edges));
  }

  private String label(int branch, int way) {
    return switch (body.op(branch)) {
      case BRANCH -> way == 0 ? "yes" : "no";
      case SWITCH -> way == 0 ? "else" : Long.toString(body.immediate(body.operand(branch, way)));
      default -> "";
    };
  }

  private void link(int from, int value, String label) {
    int target = next(value);
    if (target < 0) {
      return;
    }
    if (positions.putIfAbsent(target, nodes.size()) == null) {
      nodes.add(events.containsKey(target) ? events.get(target) : branches.apply(target));
      work.add(target);
    }
    int to = requireNonNull(positions.get(target));
    // The cases of a switch that lead to one place share an arrow.
    Diagram.Edge twin =
        edges.stream()
            .filter(edge -> edge.from() == from && edge.to() == to)
            .findFirst()
            .orElse(null);
    edges.remove(twin);
    edges.add(
        new Diagram.Edge(
            from,
            to,
            twin == null ? label : twin.label().replace(", ...", "") + ", ...",
            Diagram.Style.PLAIN));
  }
}
