package dev.unknot.property;

/** Something that one thread gives and another waits for. None is given at the start. */
sealed interface Signal {
  String name();

  record Semaphore(int index) implements Signal {
    @Override
    public String name() {
      return "s" + index;
    }
  }

  /** A condition variable, and a flag that is never cleared. Both are used under the mutex. */
  record Condition(int index) implements Signal {
    @Override
    public String name() {
      return "c" + index;
    }

    String flag() {
      return "ready" + index;
    }

    Value.Global mutex() {
      return new Value.Global("cm" + index);
    }
  }
}
