package dev.unknot.concurrency.summary;

import dev.unknot.ir.Global;

/**
 * That a function holds a lock when an event happens: it blocks on another lock, joins or sleeps.
 */
public record LockDependency(HeldLock held, EventSite source) {
  public Global function() {
    return source.call().caller();
  }
}
