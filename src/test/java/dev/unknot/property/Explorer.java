package dev.unknot.property;

import static java.util.stream.Collectors.toCollection;

import dev.unknot.property.Instruction.Kind;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Visits every state that any interleaving reaches, breadth first and with no reduction. */
final class Explorer {
  private final States states;
  private final int inputs;
  private final Long2LongMap previous = new Long2LongOpenHashMap();
  private final LongArrayFIFOQueue queue = new LongArrayFIFOQueue();
  private final Map<Deadlock.Key, Deadlock> found = new LinkedHashMap<>();

  private Explorer(List<List<Instruction>> threads, int inputs) {
    this.states = new States(threads);
    this.inputs = inputs;
  }

  /** One deadlock for each key that has one. The inputs are for the schedule's text. */
  static Collection<Deadlock> deadlocks(List<List<Instruction>> threads, int inputs) {
    Explorer explorer = new Explorer(threads, inputs);
    explorer.reach(States.START, States.START);
    while (!explorer.queue.isEmpty()) {
      long state = explorer.queue.dequeueLong();
      for (int thread = 0; thread < threads.size(); thread++) {
        explorer.step(state, thread);
      }
      WaitGraph.hangs(explorer.states, state).forEach(hang -> explorer.note(state, hang));
    }
    return explorer.found.values();
  }

  private void step(long state, int thread) {
    Instruction next = states.at(state, thread);
    // A sleeper may wake for no reason, as POSIX allows. It then retakes the mutex and tests again.
    if (next.kind() != Kind.SLEEP && states.isBlocked(state, thread)) {
      return;
    }
    long advanced = states.moved(state, thread, 1);
    long jumped = states.moved(state, thread, next.operand() - states.position(state, thread));
    reach(
        state,
        switch (next.kind()) {
          case UNBORN, END -> state;
          case LOCK, UNLOCK, JOIN, SLEEP -> advanced;
          case JUMP -> jumped;
          case SPAWN -> states.moved(advanced, next.operand(), 1);
          case TRYLOCK, TEST -> fails(state, next) ? jumped : advanced;
          case POST, SET -> states.counted(advanced, next.subject(), 1);
          case TAKE -> states.counted(advanced, next.subject(), -1);
        });
  }

  private boolean fails(long state, Instruction step) {
    return step.kind() == Kind.TRYLOCK
        ? !states.isFree(state, step)
        : step.kind() == Kind.TEST && !states.isGiven(state, step.subject());
  }

  private void note(long state, WaitGraph.Hang hang) {
    Set<String> awaited =
        hang.threads().stream()
            .map(thread -> states.at(state, thread).subject())
            .collect(toCollection(TreeSet::new));
    found.computeIfAbsent(
        new Deadlock.Key(hang.kind(), awaited),
        key -> new Deadlock(hang.kind(), awaited, schedule(state, hang.threads())));
  }

  private List<String> schedule(long end, List<Integer> ring) {
    Deque<String> steps = new ArrayDeque<>();
    for (long state = end; state != States.START; state = previous.get(state)) {
      long before = previous.get(state);
      // A spawn moves the child too, but a child's number is above its parent's.
      int thread = 0;
      while (states.position(before, thread) == states.position(state, thread)) {
        thread++;
      }
      Instruction done = states.at(before, thread);
      if (done.kind() != Kind.JUMP) {
        steps.addFirst(describe(thread, done) + (fails(before, done) ? " fails" : ""));
      }
    }
    steps.addFirst("in0 = %d, in1 = %d".formatted(inputs & 1, (inputs >> 1) & 1));
    ring.forEach(thread -> steps.addLast(describe(thread, states.at(end, thread)) + " blocks"));
    return List.copyOf(steps);
  }

  private static String describe(int thread, Instruction step) {
    String side = step.access() == Access.MUTEX ? "" : " to " + step.access();
    return "thread %d at %s: %s %s%s"
        .formatted(thread, step.stack(), step.kind(), subject(step), side);
  }

  private static String subject(Instruction step) {
    return step.kind() == Kind.SPAWN || step.kind() == Kind.JOIN
        ? "thread " + step.operand()
        : step.subject();
  }

  private void reach(long from, long state) {
    if (!previous.containsKey(state)) {
      previous.put(state, from);
      queue.enqueue(state);
    }
  }
}
