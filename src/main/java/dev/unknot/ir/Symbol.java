package dev.unknot.ir;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.ir.type.Type;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A function or global variable, as one unit defines or declares it.
 *
 * @param name the linker's name
 * @param sourceName the qualified name in the source, or the linker's if that is not known
 * @param type a variable's type, or a function's result type
 * @param size a variable's size in bytes
 * @param signature a hash of a function's machine-level type, in which all pointers are alike
 * @param body a defined function's code
 * @param initializer a defined variable's non-zero integers and addresses, ordered by offset
 */
public record Symbol(
    String name,
    String sourceName,
    Linkage linkage,
    Set<Trait> traits,
    Type type,
    long size,
    long signature,
    Location location,
    @Nullable Body body,
    List<Datum> initializer) {

  /** How definitions of one name combine, weakest first. */
  public enum Linkage {
    DECLARED,
    WEAK,
    STRONG,
    /** Visible in its own unit only. */
    LOCAL
  }

  /** A yes-or-no property of a symbol. */
  public enum Trait {
    FUNCTION,
    CONSTANT,
    THREAD_LOCAL,
    /** Part of the initializer is left out, such as text, floats or a large table of numbers. */
    OPAQUE_DATA,
    /** A text that speaks of an assertion, as the message of a failed one does. */
    ASSERTION_TEXT,
    /** Not exported from a shared library. */
    HIDDEN,
    /** A C++ inline function or template instance, emitted wherever it is used. */
    INLINE,
    /** A function that runs before main. */
    CONSTRUCTOR,
    /** A function that runs after main. */
    DESTRUCTOR,
    /** A C++ method that only its own class can call, and that is not virtual. */
    PRIVATE
  }

  /**
   * A piece of an initializer: {@code value}, plus the address of a symbol unless that is -1.
   * Pieces of no bytes carry a short string, eight letters each.
   */
  public record Datum(long offset, int bytes, int symbol, long value) {}

  /** The text of a short string constant, or null if this is not one. */
  public @Nullable String text() {
    if (!is(Trait.OPAQUE_DATA)
        || initializer.isEmpty()
        || !initializer.stream().allMatch(datum -> datum.bytes == 0)) {
      return null;
    }
    ByteBuffer bytes = ByteBuffer.allocate(initializer.size() * Long.BYTES);
    initializer.forEach(datum -> bytes.putLong(datum.value));
    return new String(bytes.array(), UTF_8).replaceFirst("(?s)\\x00.*", "");
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }
}
