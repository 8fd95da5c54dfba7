package dev.unknot.pointer.demand;

import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import org.jspecify.annotations.Nullable;

/**
 * An instruction that may put a value into memory.
 *
 * @param target the value of its function that says where
 * @param source the value that it stores, or the address that it copies from; -1 if it has neither
 * @param bytes how many it covers
 * @param field the one that it writes, if the source says so
 */
record Writer(Kind kind, Site site, int target, int source, long bytes, @Nullable Field field) {
  /** What it puts there. */
  enum Kind {
    STORE,
    COPY,
    /** A new object or handle, which a modelled call gives through an argument. */
    NEW,
    /** Whatever code without a body chooses. */
    OUTPUT
  }

  Site at(int value) {
    return new Site(site.function(), value);
  }
}
