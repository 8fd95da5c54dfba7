package dev.unknot.symbolic.flow;

/** How a call comes to an end, if it does. */
public enum Ending {
  RETURN,
  THROW,
  EXIT_THREAD
}
