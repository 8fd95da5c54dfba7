package dev.unknot.frontend.input.binary;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the modules in a run of bitcode by the lengths of its outermost blocks. A linker lays the
 * bitcode of its objects end to end, and thin LTO can put two modules before one string table.
 */
public final class Bitstream {
  public static final String MAGIC = "BC\300\336";

  /** Starts the header that Apple's tools put before bitcode. */
  public static final String WRAPPER_MAGIC = "\336\300\027\013";

  private static final int MAGIC_WORD = 0xdec04342;
  private static final int WRAPPER_WORD = 0x0b17c0de;
  private static final int WRAPPER_BYTES = 20;
  private static final int BLOCK_HEADER_BYTES = 8;
  private static final int ENTER_BLOCK = 1;
  private static final int MODULE = 8;
  private static final int IDENTIFICATION = 13;
  private static final int STRING_TABLE = 23;

  /** No linker aligns to more than a page, so a longer run of zeroes is damage. */
  private static final int MAX_PADDING = 64 << 10;

  private Bitstream() {}

  public static boolean is(Slice file) throws IOException {
    return file.startsWith(MAGIC) || file.startsWith(WRAPPER_MAGIC);
  }

  /** For each module, the pieces that make a bitcode file of it when joined. */
  public static List<List<Slice>> modules(Slice stream) throws IOException {
    List<List<Slice>> modules = new ArrayList<>();
    Slice magic = null;
    long moduleStart = -1;
    int withoutStrings = 0;
    int padding = 0;
    for (long at = 0; at + BLOCK_HEADER_BYTES <= stream.length(); ) {
      ByteBuffer header = stream.buffer(at, BLOCK_HEADER_BYTES, LITTLE_ENDIAN);
      int word = header.getInt(0);
      padding = header.get(0) == 0 ? padding + 1 : 0;
      if (padding > 0 && padding <= MAX_PADDING) {
        at++;
      } else if (word == WRAPPER_WORD) {
        at += WRAPPER_BYTES;
      } else if (word == MAGIC_WORD) {
        magic = stream.part(at, Integer.BYTES);
        at += Integer.BYTES;
      } else if (magic != null && (word & 3) == ENTER_BLOCK) {
        long size = BLOCK_HEADER_BYTES + 4 * Integer.toUnsignedLong(header.getInt(4));
        Slice block = stream.part(at, size);
        int id = (word >> 2) & 0xff;
        if (id == IDENTIFICATION) {
          moduleStart = at;
        } else if (id == MODULE) {
          long start = moduleStart < 0 ? at : moduleStart;
          modules.add(new ArrayList<>(List.of(magic, stream.part(start, at + size - start))));
          moduleStart = -1;
        } else if (id == STRING_TABLE) {
          modules.subList(withoutStrings, modules.size()).forEach(pieces -> pieces.add(block));
          withoutStrings = modules.size();
        }
        at += size;
      } else {
        throw new IOException("it is cut short or damaged");
      }
    }
    return modules;
  }
}
