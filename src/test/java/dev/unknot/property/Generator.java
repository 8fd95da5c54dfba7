package dev.unknot.property;

/** The program that belongs to a seed: draws are made until one is small and worth checking. */
final class Generator {
  /** Keeps the exhaustive search of a program to a few hundredths of a second. */
  private static final long MAX_STATES = 100_000;

  /** A thread that blocks on itself hides all that follows, and chance makes too many of them. */
  private static final int DOUBLE_LOCKS_KEPT_PERCENT = 35;

  /** A safe program tests more if its lock graph has a cycle that must be refuted. */
  private static final int ACYCLIC_KEPT_PERCENT = 25;

  /** Nothing is asked of the analyser for these. */
  private static final int STRANDED_KEPT_PERCENT = 20;

  /** Programs built around a ring. The rest are thread trees, whose rings come by chance. */
  private static final int PLANTED_PERCENT = 60;

  private Generator() {}

  static Specimen generate(long seed) {
    Dice dice = new Dice(seed);
    boolean planted = dice.percent(PLANTED_PERCENT);
    while (true) {
      Specimen specimen;
      try {
        specimen = new Specimen(planted ? Rings.draw(dice) : ThreadTrees.draw(dice));
      } catch (Flattener.IllFormedException aliased) {
        // Blocks cannot tell when two names mean one lock, so such draws are dropped here.
        continue;
      }
      if (specimen.size() <= MAX_STATES
          && (planted || dice.percent(keptPercent(specimen)))
          && (!specimen.onlyStrands() || dice.percent(STRANDED_KEPT_PERCENT))) {
        return specimen;
      }
    }
  }

  private static int keptPercent(Specimen specimen) {
    if (specimen.relocks()) {
      return DOUBLE_LOCKS_KEPT_PERCENT;
    }
    return specimen.hasLockCycle() ? 100 : ACYCLIC_KEPT_PERCENT;
  }
}
