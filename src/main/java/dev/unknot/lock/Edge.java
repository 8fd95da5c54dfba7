package dev.unknot.lock;

import dev.unknot.ir.Global;

/**
 * That a function holds a lock when an event happens: it blocks on another lock, joins or sleeps.
 */
public record Edge(Held held, Source source) {
  public Global function() {
    return source.call().caller();
  }
}
