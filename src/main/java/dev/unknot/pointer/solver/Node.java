package dev.unknot.pointer.solver;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A set of places in the {@link InclusionSolver}, with the sets and rules that depend on it. */
public final class Node {
  private static final int[] NO_PLACES = {};
  private static final int SCAN_LIMIT = 48;

  public int[] places = NO_PLACES;
  public int size;

  /** How many of the places have been passed on. */
  int propagated;

  /** How many of the places are data rather than functions. */
  int data;

  /** Whether the source says that this points at a struct or a number, which no function is. */
  public boolean onlyData;

  /**
   * How many managers of owned objects, and how many vtables and callables, it has been offered.
   */
  int managers;

  int classes;

  boolean open;
  boolean queued;
  @Nullable List<Node> successors;
  @Nullable List<IntConsumer> watchers;
  private @Nullable IntSet index;

  public boolean contains(int place) {
    if (index != null) {
      return index.contains(place);
    }
    for (int i = 0; i < size; i++) {
      if (places[i] == place) {
        return true;
      }
    }
    return false;
  }

  void append(int place) {
    if (size == places.length) {
      places = Arrays.copyOf(places, Math.max(2, size * 2));
    }
    places[size++] = place;
    if (index != null) {
      index.add(place);
    } else if (size > SCAN_LIMIT) {
      index = new IntOpenHashSet(places, 0, size);
    }
  }
}
