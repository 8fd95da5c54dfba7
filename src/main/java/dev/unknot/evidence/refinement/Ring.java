package dev.unknot.evidence.refinement;

import dev.unknot.evidence.Verdict;
import java.util.List;

/** Threads that can deadlock together: each waits for what the next one owes. */
public record Ring(List<Waiter> waiters, Verdict verdict) {
  /** The thread that a waiter is waiting for. */
  public Waiter after(int index) {
    return waiters.get((index + 1) % waiters.size());
  }
}
