package dev.unknot.evidence;

/** How firmly a finding's locks, calls and paths were resolved. Ordered from least to most. */
public enum Confidence {
  LOW,
  MEDIUM,
  HIGH;

  public Confidence atMost(Confidence limit) {
    return compareTo(limit) <= 0 ? this : limit;
  }
}
