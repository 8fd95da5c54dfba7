package dev.unknot.concurrency.context;

/** How much of what exists a search for contexts has seen, from least to most. */
public enum Completeness {
  PARTIAL,
  /** Every context left out has the same thread, locks and guards as one found, but other paths. */
  REPRESENTATIVE,
  EXHAUSTIVE;

  public Completeness atMost(Completeness other) {
    return compareTo(other) <= 0 ? this : other;
  }
}
