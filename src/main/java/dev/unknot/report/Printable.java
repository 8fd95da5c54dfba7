package dev.unknot.report;

import java.util.Locale;

/** Keeps text from the analysed program from moving the cursor, reordering or adding a line. */
public final class Printable {
  private Printable() {}

  /** The text with each control or invisible formatting character spelled as a C escape. */
  public static String of(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      switch (Character.getType(c)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.SURROGATE,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            safe.append(escape(c));
        default -> safe.appendCodePoint(c);
      }
    }
    return safe.toString();
  }

  private static String escape(int c) {
    if (c <= 0xff) {
      return String.format(Locale.ROOT, "\\x%02x", c);
    }
    return String.format(Locale.ROOT, c <= 0xffff ? "\\u%04x" : "\\U%08x", c);
  }
}
