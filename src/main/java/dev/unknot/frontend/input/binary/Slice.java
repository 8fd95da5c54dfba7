package dev.unknot.frontend.input.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** A stretch of a file, read on demand, since an executable can be far larger than its bitcode. */
public record Slice(Path file, long offset, long length) {
  /** The most that one Java array holds. */
  public static final int MAX_BYTES = Integer.MAX_VALUE - 8;

  public static Slice of(Path file) throws IOException {
    return new Slice(file, 0, Files.size(file));
  }

  /** Offsets and sizes come from the file itself, so each is checked. */
  public Slice part(long start, long size) throws IOException {
    if (start < 0 || size < 0 || start > length || size > length - start) {
      throw new IOException("it is cut short or damaged");
    }
    return new Slice(file, offset + start, size);
  }

  public byte[] bytes() throws IOException {
    if (length > MAX_BYTES) {
      throw new IOException("it is larger than 2 GB");
    }
    ByteBuffer buffer = ByteBuffer.allocate((int) length);
    try (FileChannel channel = FileChannel.open(file)) {
      while (buffer.hasRemaining()) {
        if (channel.read(buffer, offset + buffer.position()) < 0) {
          throw new IOException("it shrank while it was read");
        }
      }
    }
    return buffer.array();
  }

  /** The first bytes, or all if there are fewer. */
  public byte[] head(int size) throws IOException {
    return part(0, Math.min(size, length)).bytes();
  }

  public boolean startsWith(String magic) throws IOException {
    return new String(head(magic.length()), ISO_8859_1).equals(magic);
  }

  ByteBuffer buffer(long start, long size, ByteOrder order) throws IOException {
    return ByteBuffer.wrap(part(start, size).bytes()).order(order);
  }
}
