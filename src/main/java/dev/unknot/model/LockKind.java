package dev.unknot.model;

/**
 * How a lock answers a thread that holds it already, a reader behind a writer, or its owner's
 * death.
 */
public enum LockKind {
  NORMAL,
  RECURSIVE,
  ERROR_CHECKING,
  /** A read-write lock whose new readers wait behind a queued writer. */
  WRITER_PREFERRING,
  /** A mutex that passes on to the next thread when its owner dies. */
  ROBUST
}
