package dev.unknot.ir;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place in the source.
 *
 * @param file the path as the debug info gives it, joined to its directory; empty if not known
 * @param line from 1, or 0 if not known; likewise the column
 * @param function the qualified source name of the enclosing function
 * @param library whether the function belongs to the standard library
 * @param inlinedAt the call that this code was inlined into
 */
public record Location(
    String file,
    int line,
    int column,
    String function,
    boolean library,
    @Nullable Location inlinedAt) {
  public static final Location UNKNOWN = new Location("", 0, 0, "", false, null);

  /** Whether this is library code of a function with such a name, or was inlined into one. */
  public boolean isWithin(Pattern name) {
    return library
        && (name.matcher(function).find() || (inlinedAt != null && inlinedAt.isWithin(name)));
  }

  /** The place in the function that everything here was inlined into. */
  public Location outermost() {
    return inlinedAt == null ? this : inlinedAt.outermost();
  }
}
