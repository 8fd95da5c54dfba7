package dev.unknot.property;

import dev.unknot.property.Instruction.Kind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/** Who waits for whom in one state, and which of those waits can never end. */
final class WaitGraph {
  /** A ring in order, or one stranded thread. */
  record Hang(Shape kind, List<Integer> threads) {}

  private final States states;
  private final long state;

  /** For each blocked thread, those that owe what it waits for. */
  private final BitSet[] debtors;

  private final BitSet stuck = new BitSet();
  private final List<Hang> hangs = new ArrayList<>();

  private WaitGraph(States states, long state) {
    this.states = states;
    this.state = state;
    debtors = new BitSet[states.threadCount()];
  }

  static List<Hang> hangs(States states, long state) {
    WaitGraph graph = new WaitGraph(states, state);
    graph.findStuck();
    for (int thread = 0; thread < states.threadCount(); thread++) {
      if (graph.stuck.get(thread) && graph.debtors[thread].isEmpty()) {
        graph.hangs.add(new Hang(Shape.STRANDED, List.of(thread)));
      } else if (graph.stuck.get(thread)) {
        graph.findRings(new ArrayList<>(List.of(thread)));
      }
    }
    return graph.hangs;
  }

  /** Starts from all blocked threads, and lets go of those that a thread outside could free. */
  private void findStuck() {
    for (int thread = 0; thread < debtors.length; thread++) {
      if (states.isBlocked(state, thread)) {
        stuck.set(thread);
        debtors[thread] = debtorsOf(thread);
      }
    }
    int before;
    do {
      before = stuck.cardinality();
      for (int thread = 0; thread < debtors.length; thread++) {
        if (stuck.get(thread) && mayBeFreed(thread)) {
          stuck.clear(thread);
        }
      }
    } while (stuck.cardinality() < before);
  }

  /** A lock needs all its holders to move, but a signal needs only one of its givers to. */
  private boolean mayBeFreed(int thread) {
    BitSet free = (BitSet) debtors[thread].clone();
    free.andNot(stuck);
    return at(thread).kind() == Kind.LOCK ? free.equals(debtors[thread]) : !free.isEmpty();
  }

  private BitSet debtorsOf(int waiter) {
    Instruction waiting = at(waiter);
    BitSet found = new BitSet();
    if (waiting.kind() == Kind.JOIN) {
      found.set(waiting.operand());
    } else if (waiting.excludes(waiting)) {
      // A thread that blocks on itself is a deadlock of its own, and part of no other.
      found.set(waiter);
    } else {
      for (int other = 0; other < debtors.length; other++) {
        found.set(
            other,
            waiting.kind() == Kind.LOCK
                ? at(other).excludes(waiting)
                : other != waiter && states.owes(state, other, waiting.subject()));
      }
    }
    return found;
  }

  /** Extends a chain of stuck threads. Each ring is found once, from its lowest thread. */
  private void findRings(List<Integer> chain) {
    BitSet next = debtors[chain.get(chain.size() - 1)];
    if (next.get(chain.get(0))) {
      hangs.add(new Hang(kindOf(chain), List.copyOf(chain)));
    }
    for (int thread = chain.get(0) + 1; thread < debtors.length; thread++) {
      if (next.get(thread) && stuck.get(thread) && !chain.contains(thread)) {
        chain.add(thread);
        findRings(chain);
        chain.remove(chain.size() - 1);
      }
    }
  }

  private Shape kindOf(List<Integer> ring) {
    List<Kind> waits = ring.stream().map(thread -> at(thread).kind()).toList();
    int locks = Collections.frequency(waits, Kind.LOCK);
    int joins = Collections.frequency(waits, Kind.JOIN);
    if (locks == ring.size()) {
      return locks == 1 ? Shape.DOUBLE_LOCK : Shape.LOCK_CYCLE;
    } else if (locks + joins == ring.size()) {
      return locks == 1 ? Shape.JOIN_ONE_LOCK : Shape.JOIN_LOCKS;
    } else if (joins > 0) {
      return locks == 0 ? Shape.WAIT_JOIN : Shape.WAIT_JOIN_LOCK;
    } else if (locks == 1 && ring.size() == 2) {
      int sleeper = ring.get(1 - waits.indexOf(Kind.LOCK));
      if (debtors[sleeper].stream().allMatch(giver -> at(sleeper).excludes(at(giver)))) {
        return Shape.WAIT_ONE_LOCK;
      }
    }
    return locks == 0 ? Shape.WAITS_ALONE : Shape.WAIT_LOCKS;
  }

  private Instruction at(int thread) {
    return states.at(state, thread);
  }
}
