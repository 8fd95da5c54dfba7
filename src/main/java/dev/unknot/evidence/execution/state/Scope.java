package dev.unknot.evidence.execution.state;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One call, or one round of a loop, with all that it is inside of. There is one object for each,
 * and values are named by it. So two paths, or two threads, that pass the same place in a run give
 * its values the same names.
 */
public final class Scope {
  private record Own(Object key, int thread) {}

  private final Map<Object, Scope> children = new HashMap<>(2);
  private final int owner;

  /** Whether it is that of a thread which the path runs from its very start. */
  public boolean beginsThread;

  /** By instruction, what has been learned of the paths from there. */
  final Int2ObjectMap<List<Lesson>> lessons = new Int2ObjectOpenHashMap<>(0);

  Scope(int owner) {
    this.owner = owner;
  }

  /** The thread whose path this belongs to, or {@link Expr#SHARED} if a run has it only once. */
  public int owner() {
    return owner;
  }

  public Scope child(Object key) {
    return children.computeIfAbsent(key, unused -> new Scope(owner));
  }

  /** A scope that stands for any one of many, and so for another in each thread's path. */
  public Scope child(Object key, int thread) {
    return children.computeIfAbsent(new Own(key, thread), unused -> new Scope(thread));
  }
}
