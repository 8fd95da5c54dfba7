package dev.unknot.property;

/** How a lock is taken: a mutex, or one side of a read-write lock. */
enum Access {
  MUTEX,
  READ,
  WRITE;

  /** As in glibc by default, only a holder excludes: a writer that merely waits does not. */
  boolean excludes(Access other) {
    return this != READ || other != READ;
  }
}
