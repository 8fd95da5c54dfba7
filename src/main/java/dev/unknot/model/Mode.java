package dev.unknot.model;

/** Whether others may hold a lock at the same time. */
public enum Mode {
  EXCLUSIVE,
  SHARED;

  public boolean excludes(Mode other) {
    return this == EXCLUSIVE || other == EXCLUSIVE;
  }
}
