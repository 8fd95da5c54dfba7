package dev.unknot.frontend.llvm;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.bytedeco.javacpp.Pointer;

/** Ends a worker from within when its parent has died, or when a module eats the memory. */
final class Watchdog {
  /** The exit status when a module needs far more memory than its size explains. */
  static final int OUT_OF_MEMORY = 12;

  private static final long PERIOD_MILLIS = 250;

  /**
   * A damaged count can make LLVM fill tens of gigabytes. Sound modules need about 30 bytes for
   * each byte of bitcode.
   */
  private static final long BYTES_PER_INPUT_BYTE = 200;

  private static final long BASE_BYTES = 2L << 30;

  private final AtomicLong allowedBytes = new AtomicLong(BASE_BYTES);

  /** Freed memory may stay with the process, so the allowance never shrinks. */
  void allowFor(long inputBytes) {
    allowedBytes.set(Math.max(allowedBytes.get(), BASE_BYTES + BYTES_PER_INPUT_BYTE * inputBytes));
  }

  /** Returns when the thread has ended. */
  void watch(Thread server) throws InterruptedException {
    long parent = parent();
    for (server.join(PERIOD_MILLIS); server.isAlive(); server.join(PERIOD_MILLIS)) {
      if (parent() != parent) {
        Runtime.getRuntime().halt(1);
      }
      if (Pointer.physicalBytes() > allowedBytes.get()) {
        Runtime.getRuntime().halt(OUT_OF_MEMORY);
      }
    }
  }

  private static long parent() {
    Optional<ProcessHandle> parent = ProcessHandle.current().parent();
    return parent.isPresent() ? parent.get().pid() : -1;
  }
}
