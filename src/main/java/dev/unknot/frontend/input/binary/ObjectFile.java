package dev.unknot.frontend.input.binary;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** The sections of an ELF or Mach-O object, executable or shared library. */
public record ObjectFile(Kind kind, List<Section> sections) {
  private static final String ELF = "\177ELF";
  private static final String MACH_O = "\317\372\355\376";
  private static final String UNIVERSAL = "\312\376\272\276";

  private static final int ELF_RELOCATABLE = 1;
  private static final int ELF_NO_BITS = 8;
  private static final int ELF_EXTENDED_INDEX = 0xffff;
  private static final int MACH_O_OBJECT = 1;
  private static final int MACH_O_SEGMENT = 0x19;

  /** Longer than any name that is looked for. */
  private static final int MAX_NAME = 16;

  /** Whether a linker has been at it. */
  public enum Kind {
    RELOCATABLE,
    LINKED
  }

  /** The name is cut off after 16 characters. */
  public record Section(String name, Slice content) {}

  public static boolean is(Slice file) throws IOException {
    return file.startsWith(ELF) || file.startsWith(MACH_O);
  }

  /** The first architecture of a macOS universal file, or any other file as it is. */
  public static Slice firstArchitecture(Slice file) throws IOException {
    if (!file.startsWith(UNIVERSAL)) {
      return file;
    }
    ByteBuffer header = file.buffer(0, 24, BIG_ENDIAN);
    return file.part(unsigned(header, 16), unsigned(header, 20));
  }

  public static ObjectFile read(Slice file) throws IOException {
    try {
      return file.startsWith(ELF) ? elf(file) : machO(file);
    } catch (IndexOutOfBoundsException | ArithmeticException e) {
      throw new IOException("its table of sections is damaged", e);
    }
  }

  public List<Slice> named(String... names) {
    List<String> wanted = List.of(names);
    return sections.stream().filter(s -> wanted.contains(s.name())).map(Section::content).toList();
  }

  private static ObjectFile elf(Slice file) throws IOException {
    byte[] identity = file.part(0, 6).bytes();
    boolean wide = identity[4] == 2;
    ByteOrder order = identity[5] == 2 ? BIG_ENDIAN : LITTLE_ENDIAN;
    ByteBuffer header = file.buffer(0, wide ? 64 : 52, order);
    Kind kind = header.getShort(16) == ELF_RELOCATABLE ? Kind.RELOCATABLE : Kind.LINKED;
    long start = wide ? header.getLong(40) : unsigned(header, 32);
    if (start == 0) {
      return new ObjectFile(kind, List.of());
    }
    int entry = wide ? 64 : 40;
    // Numbers that overflow the header's fields are kept in the first entry.
    ByteBuffer first = file.buffer(start, entry, order);
    long count = header.getChar(wide ? 60 : 48);
    count = count != 0 ? count : wide ? first.getLong(32) : unsigned(first, 20);
    int namesIndex = header.getChar(wide ? 62 : 50);
    namesIndex = namesIndex != ELF_EXTENDED_INDEX ? namesIndex : first.getInt(wide ? 40 : 24);

    ByteBuffer table = file.buffer(start, Math.multiplyExact(count, entry), order);
    byte[] names = elfContent(file, table, Math.multiplyExact(namesIndex, entry), wide).bytes();
    List<Section> sections = new ArrayList<>();
    for (int at = entry; at < table.limit(); at += entry) {
      if (table.getInt(at + 4) != ELF_NO_BITS) {
        sections.add(new Section(name(names, table.getInt(at)), elfContent(file, table, at, wide)));
      }
    }
    return new ObjectFile(kind, sections);
  }

  private static Slice elfContent(Slice file, ByteBuffer table, int at, boolean wide)
      throws IOException {
    return wide
        ? file.part(table.getLong(at + 24), table.getLong(at + 32))
        : file.part(unsigned(table, at + 16), unsigned(table, at + 20));
  }

  private static ObjectFile machO(Slice file) throws IOException {
    ByteBuffer header = file.buffer(0, 32, LITTLE_ENDIAN);
    byte[] bytes = file.part(32, unsigned(header, 20)).bytes();
    ByteBuffer commands = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    List<Section> sections = new ArrayList<>();
    for (int at = 0; at < commands.limit(); ) {
      int count = commands.getInt(at) == MACH_O_SEGMENT ? commands.getInt(at + 64) : 0;
      for (int i = 0, entry = at + 72; i < count; i++, entry += 80) {
        long offset = unsigned(commands, entry + 48);
        // A section of zeroes takes no room in the file.
        if (offset != 0) {
          Slice content = file.part(offset, commands.getLong(entry + 40));
          sections.add(new Section(name(bytes, entry), content));
        }
      }
      at = Math.addExact(at, Math.max(8, commands.getInt(at + 4)));
    }
    return new ObjectFile(
        header.getInt(12) == MACH_O_OBJECT ? Kind.RELOCATABLE : Kind.LINKED, sections);
  }

  private static String name(byte[] bytes, int start) {
    int length = 0;
    while (length < MAX_NAME && bytes[start + length] != 0) {
      length++;
    }
    return new String(bytes, start, length, ISO_8859_1);
  }

  private static long unsigned(ByteBuffer buffer, int at) {
    return Integer.toUnsignedLong(buffer.getInt(at));
  }
}
