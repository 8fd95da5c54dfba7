package dev.unknot.model;

/** How a lock answers a thread that holds it already, or a reader behind a writer. */
public enum LockKind {
  NORMAL,
  RECURSIVE,
  ERROR_CHECKING,
  /** A read-write lock whose new readers wait behind a queued writer. */
  WRITER_PREFERRING
}
