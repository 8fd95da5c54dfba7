package dev.unknot.frontend.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads text as editors save it: UTF-8, -16 or -32, or else Latin-1, with any line ending. */
public final class TextFile {
  private TextFile() {}

  /** The text without a byte-order mark, and with every line ending as a line feed. */
  public static String read(Path file, int maxMegabytes) throws IOException {
    int limit = maxMegabytes << 20;
    // A pipe has no size, so the reading is limited too.
    if (Files.size(file) <= limit) {
      try (InputStream in = Files.newInputStream(file)) {
        byte[] bytes = in.readNBytes(limit + 1);
        if (bytes.length <= limit) {
          return decode(bytes);
        }
      }
    }
    throw new IOException("it is larger than " + maxMegabytes + " MB");
  }

  static String decode(byte[] bytes) {
    String text = characters(bytes);
    return text.substring(text.startsWith("\uFEFF") ? 1 : 0)
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }

  /** Why a file could not be read or written, without the path that Java's messages repeat. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
    return reason == null ? failure.getClass().getSimpleName() : reason;
  }

  /** Whether a text that starts with these bytes, of which four suffice, is UTF-16 or UTF-32. */
  public static boolean isWide(byte[] start) {
    return wideCharset(start) != null;
  }

  private static String characters(byte[] bytes) {
    Charset wide = wideCharset(bytes);
    return wide == null ? utf8OrLatin1(bytes) : new String(bytes, wide);
  }

  private static @Nullable Charset wideCharset(byte[] bytes) {
    // Without a mark, wide text still shows by the zero bytes of its first, ASCII, character.
    if (bytes.length >= 4 && (bytes[0] | bytes[1]) == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes.length >= 4 && (bytes[2] | bytes[3]) == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes.length >= 2 && (bytes[0] == 0 || (bytes[0] == -2 && bytes[1] == -1))) {
      return UTF_16BE;
    }
    if (bytes.length >= 2 && (bytes[1] == 0 || (bytes[0] == -1 && bytes[1] == -2))) {
      return UTF_16LE;
    }
    return null;
  }

  /** Byte by byte, so that one pasted Latin-1 letter does not garble the rest of a UTF-8 file. */
  private static String utf8OrLatin1(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) Byte.toUnsignedInt(in.get()));
    }
    return out.flip().toString();
  }
}
