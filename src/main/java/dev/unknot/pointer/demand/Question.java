package dev.unknot.pointer.demand;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What one value, or one cell of memory, can be. The {@link DemandSolver} fills it in. */
public final class Question {
  final List<Address> found = new ArrayList<>(2);
  final List<Consumer<Address>> watchers = new ArrayList<>(2);

  /** The questions whose answers this one's is made from. */
  final List<Question> needs = new ArrayList<>(2);

  /** What says where its answer comes from; null once that has been run. */
  @Nullable Consumer<Question> rule;

  /** How many of its addresses the watchers have seen. */
  int passed;

  boolean queued;
  boolean lost;

  /** Whether nothing more can come. */
  boolean settled;

  /** The last search that has reached it. */
  int search;

  Question(@Nullable Consumer<Question> rule) {
    this.rule = rule;
  }
}
