package dev.unknot.property;

import static java.util.stream.Collectors.toCollection;

import dev.unknot.property.Instruction.Kind;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Visits every state that any interleaving reaches, breadth first and with no reduction. A state is
 * the position of each thread, packed into a long.
 */
final class Explorer {
  private static final int BITS_PER_THREAD = 12;
  private static final int LAST_POSITION = (1 << BITS_PER_THREAD) - 1;

  /** Main is past its first instruction, and no other thread is. */
  private static final long START = 1;

  private final List<List<Instruction>> threads;
  private final int inputs;
  private final Long2LongMap previous = new Long2LongOpenHashMap();
  private final LongArrayFIFOQueue queue = new LongArrayFIFOQueue();
  private final Map<Set<String>, Deadlock> found = new LinkedHashMap<>();

  private Explorer(List<List<Instruction>> threads, int inputs) {
    if (threads.size() * BITS_PER_THREAD > Long.SIZE
        || threads.stream().anyMatch(code -> code.size() > LAST_POSITION)) {
      throw new IllegalArgumentException("the program's state does not fit in a long");
    }
    this.threads = threads;
    this.inputs = inputs;
  }

  /** One deadlock for each set of locks that has one. The inputs are for the schedule's text. */
  static Collection<Deadlock> deadlocks(List<List<Instruction>> threads, int inputs) {
    Explorer explorer = new Explorer(threads, inputs);
    explorer.reach(START, START);
    while (!explorer.queue.isEmpty()) {
      long state = explorer.queue.dequeueLong();
      for (int thread = 0; thread < threads.size(); thread++) {
        explorer.step(state, thread);
      }
    }
    return explorer.found.values();
  }

  private void step(long state, int thread) {
    Instruction next = at(state, thread);
    long advanced = state + place(thread, 1);
    long jumped = state + place(thread, next.operand() - position(state, thread));
    switch (next.kind()) {
      case UNBORN, END -> {}
      case UNLOCK -> reach(state, advanced);
      case JUMP -> reach(state, jumped);
      case SPAWN -> reach(state, advanced + place(next.operand(), 1));
      case TRYLOCK -> reach(state, isFree(state, next) ? advanced : jumped);
      case JOIN -> {
        if (at(state, next.operand()).kind() == Kind.END) {
          reach(state, advanced);
        }
      }
      case LOCK -> {
        if (isFree(state, next)) {
          reach(state, advanced);
        } else if (next.excludes(next)) {
          note(state, List.of(thread));
        } else {
          findRings(state, new ArrayList<>(List.of(thread)));
        }
      }
    }
  }

  /** Extends a chain of waiting threads. One that blocks on itself is a deadlock of its own. */
  private void findRings(long state, List<Integer> chain) {
    Instruction waiting = at(state, chain.get(chain.size() - 1));
    for (int thread = 0; thread < threads.size(); thread++) {
      Instruction holder = at(state, thread);
      if (holder.kind() != Kind.LOCK || !holder.excludes(waiting) || holder.excludes(holder)) {
        continue;
      }
      if (thread == chain.get(0)) {
        note(state, chain);
      } else if (!chain.contains(thread)) {
        chain.add(thread);
        findRings(state, chain);
        chain.remove(chain.size() - 1);
      }
    }
  }

  private void note(long state, List<Integer> ring) {
    Set<String> locks =
        ring.stream().map(thread -> at(state, thread).lock()).collect(toCollection(TreeSet::new));
    found.computeIfAbsent(locks, key -> new Deadlock(key, schedule(state, ring)));
  }

  private List<String> schedule(long end, List<Integer> ring) {
    Deque<String> steps = new ArrayDeque<>();
    for (long state = end; state != START; state = previous.get(state)) {
      long before = previous.get(state);
      // A spawn moves the child too, but a child's number is above its parent's.
      int thread = Long.numberOfTrailingZeros(state ^ before) / BITS_PER_THREAD;
      Instruction done = at(before, thread);
      if (done.kind() != Kind.JUMP) {
        boolean failed = done.kind() == Kind.TRYLOCK && !isFree(before, done);
        steps.addFirst(describe(thread, done) + (failed ? " fails" : ""));
      }
    }
    steps.addFirst("in0 = %d, in1 = %d".formatted(inputs & 1, (inputs >> 1) & 1));
    ring.forEach(thread -> steps.addLast(describe(thread, at(end, thread)) + " blocks"));
    return List.copyOf(steps);
  }

  private static String describe(int thread, Instruction step) {
    String subject = step.lock().isEmpty() ? "thread " + step.operand() : step.lock();
    String side = step.access() == Access.MUTEX ? "" : " to " + step.access();
    return "thread %d at %s: %s %s%s".formatted(thread, step.stack(), step.kind(), subject, side);
  }

  private boolean isFree(long state, Instruction acquisition) {
    for (int thread = 0; thread < threads.size(); thread++) {
      if (at(state, thread).excludes(acquisition)) {
        return false;
      }
    }
    return true;
  }

  private void reach(long from, long state) {
    if (!previous.containsKey(state)) {
      previous.put(state, from);
      queue.enqueue(state);
    }
  }

  private Instruction at(long state, int thread) {
    return threads.get(thread).get(position(state, thread));
  }

  private static int position(long state, int thread) {
    return (int) (state >>> (thread * BITS_PER_THREAD)) & LAST_POSITION;
  }

  private static long place(int thread, int steps) {
    return (long) steps << (thread * BITS_PER_THREAD);
  }
}
