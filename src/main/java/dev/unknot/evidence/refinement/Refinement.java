package dev.unknot.evidence.refinement;

import dev.unknot.evidence.Verdict;

/** One question that can rule a ring out. */
interface Refinement {
  /** What the statistics call it. */
  String name();

  /** Judges a line's last waiter against those before it. */
  Verdict judge(Line line);
}
