package dev.unknot.frontend.input.compiler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.unknot.frontend.input.Format;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The tool that wrote a module, such as "LLVM 22.1.0". */
public record Producer(String name, int major) {
  /** The version of the LLVM that we link. It reads all earlier bitcode, but not later. */
  public static final int NEWEST_READABLE = 20;

  private static final String CHAR6 =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";

  private static final int WRAPPER_OFFSET_FIELD = 8;

  /**
   * Bitcode opens with its identification block. Up to the producer's length, that always has the
   * same layout: the magic number, the block's header, and the definition of an abbreviation.
   */
  private static final int BLOCK_CONTENT = 96;

  private static final int ABBREVIATION_ID_BITS = 5;
  private static final int ELEMENT_ENCODING = BLOCK_CONTENT + 24;
  private static final int CHAR6_ENCODING = 4;
  private static final int DEFINE_ABBREVIATION = 2;
  private static final int UNABBREVIATED = 3;

  /** The producer, if the module names one and is whole enough to say. */
  public static Optional<Producer> of(Format format, byte[] content) {
    boolean bitcode = format == Format.BITCODE;
    String text = bitcode ? identification(content) : new String(content, ISO_8859_1);
    String pattern = bitcode ? "^(LLVM)" : "\"[\\w ]{0,40}(clang) version ";
    Matcher found = Pattern.compile(pattern + "((\\d{1,3})[\\w.]*)").matcher(text);
    return found.find()
        ? Optional.of(
            new Producer(found.group(1) + " " + found.group(2), Integer.parseInt(found.group(3))))
        : Optional.empty();
  }

  public boolean isTooNew() {
    return major > NEWEST_READABLE;
  }

  private static String identification(byte[] content) {
    boolean wrapped = content[0] != 'B' && content.length > WRAPPER_OFFSET_FIELD;
    int start = wrapped ? Byte.toUnsignedInt(content[WRAPPER_OFFSET_FIELD]) : 0;
    if (start >= content.length) {
      return "";
    }
    Bits bits = new Bits(Arrays.copyOfRange(content, start, start + 512), BLOCK_CONTENT);
    if (bits.fixed(ABBREVIATION_ID_BITS) != DEFINE_ABBREVIATION) {
      return "";
    }
    bits.at = ELEMENT_ENCODING;
    if (bits.fixed(3) != CHAR6_ENCODING) {
      return "";
    }
    // A name with characters outside the six-bit set is written without the abbreviation.
    boolean plain = bits.fixed(ABBREVIATION_ID_BITS) == UNABBREVIATED;
    if (plain) {
      bits.variable();
    }
    StringBuilder name = new StringBuilder();
    for (int left = Math.min(bits.variable(), 100); left > 0; left--) {
      name.append(plain ? (char) bits.variable() : CHAR6.charAt(bits.fixed(6)));
    }
    return name.toString();
  }

  /** Reads the integers of a bitstream. Past the end, all bits are zero. */
  private static final class Bits {
    private final BitSet bits;
    private int at;

    Bits(byte[] bytes, int start) {
      bits = BitSet.valueOf(bytes);
      at = start;
    }

    int fixed(int width) {
      int value = 0;
      for (int i = 0; i < width; i++) {
        value |= bits.get(at++) ? 1 << i : 0;
      }
      return value;
    }

    /** Five bits at a time, each group followed by a bit that says whether more come. */
    int variable() {
      int value = 0;
      int shift = 0;
      do {
        value |= fixed(5) << shift;
        shift += 5;
      } while (fixed(1) == 1);
      return value;
    }
  }
}
