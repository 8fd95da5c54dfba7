package dev.unknot.property;

import java.util.List;
import java.util.SplittableRandom;

/** Seeded choices. Unlike with {@code Random}, neighbouring seeds give unrelated sequences. */
final class Dice {
  private final SplittableRandom random;

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  int below(int limit) {
    return random.nextInt(limit);
  }

  boolean percent(int chance) {
    return below(100) < chance;
  }

  <T> T pick(List<? extends T> choices) {
    return choices.get(below(choices.size()));
  }
}
