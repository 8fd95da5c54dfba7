package dev.unknot.pointer.demand;

import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Type;
import org.jspecify.annotations.Nullable;

/** Where the object that a traced value points at comes from. */
public sealed interface Origin {
  /** A global variable or a function. */
  record Named(Global global) implements Origin {}

  /**
   * What an instruction makes in one context: memory on the stack or heap, or a thread's handle.
   */
  record Made(Site site, CallString context) implements Origin {}

  /** The entry of a library's table under a constant text, or under any key if that is null. */
  record Entry(@Nullable String key) implements Origin {}

  /** Whichever object of a type a library's client, or code without a body, chooses. */
  record Any(Type type) implements Origin {}

  /** The values that are no object. */
  enum Other implements Origin {
    /** An integer, which is the address's offset. */
    NUMBER,
    /** What the trace gave up on. */
    LOST
  }
}
