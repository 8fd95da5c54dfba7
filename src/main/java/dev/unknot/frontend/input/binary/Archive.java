package dev.unknot.frontend.input.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lists a static library in the GNU, BSD or thin format. */
public final class Archive {
  private static final String MAGIC = "!<arch>\n";
  private static final String THIN_MAGIC = "!<thin>\n";
  private static final int HEADER_BYTES = 60;
  private static final int NAME_BYTES = 16;
  private static final int SIZE_FIELD = 48;
  private static final int END_FIELD = 58;
  private static final String LONG_NAMES = "//";
  private static final Set<String> GNU_TABLES = Set.of("/", "/SYM64/", LONG_NAMES);
  private static final String BSD_NAME = "#1/";

  /** The content is null if a thin archive names a file that is gone. */
  public record Member(String name, @Nullable Slice content) {}

  private Archive() {}

  public static boolean is(Slice file) throws IOException {
    return file.startsWith(MAGIC) || file.startsWith(THIN_MAGIC);
  }

  public static List<Member> members(Slice archive) throws IOException {
    boolean thin = archive.startsWith(THIN_MAGIC);
    List<Member> members = new ArrayList<>();
    byte[] longNames = {};
    long at = MAGIC.length();
    while (at < archive.length()) {
      byte[] header = archive.part(at, HEADER_BYTES).bytes();
      if (header[END_FIELD] != '`') {
        throw damaged();
      }
      String name = new String(header, 0, NAME_BYTES, UTF_8).strip();
      long size = number(new String(header, SIZE_FIELD, END_FIELD - SIZE_FIELD, ISO_8859_1));
      at += HEADER_BYTES;
      boolean table = GNU_TABLES.contains(name);
      if (thin && !table) {
        members.add(outside(archive.file(), name, longNames));
        continue;
      }
      Slice content = archive.part(at, size);
      at += size + (size & 1);
      if (name.equals(LONG_NAMES)) {
        longNames = content.bytes();
      } else if (!table) {
        Member member = inside(name, content, longNames);
        if (!member.name().startsWith("__.SYMDEF")) {
          members.add(member);
        }
      }
    }
    return members;
  }

  private static Member inside(String field, Slice content, byte[] longNames) throws IOException {
    if (!field.startsWith(BSD_NAME)) {
      return new Member(gnuName(field, longNames), content);
    }
    long length = number(field.substring(BSD_NAME.length()));
    String name = new String(content.part(0, length).bytes(), UTF_8).replace("\0", "");
    return new Member(name, content.part(length, content.length() - length));
  }

  /** A field of the form /NAME:OFFSET stands for a member of an ordinary archive outside. */
  private static Member outside(Path archive, String field, byte[] longNames) throws IOException {
    String[] halves = field.replaceFirst("(?<=\\d) */$", "").split(":", 2);
    String name = gnuName(halves[0], longNames);
    Path file;
    try {
      file = archive.toRealPath().resolveSibling(name);
    } catch (InvalidPathException e) {
      throw damaged();
    }
    if (!Files.isRegularFile(file)) {
      return new Member(name, null);
    }
    Slice content = Slice.of(file.toRealPath());
    if (halves.length == 2) {
      long header = number(halves[1]);
      byte[] size = content.part(header + SIZE_FIELD, END_FIELD - SIZE_FIELD).bytes();
      content = content.part(header + HEADER_BYTES, number(new String(size, ISO_8859_1)));
    }
    return new Member(name, content);
  }

  private static String gnuName(String field, byte[] longNames) throws IOException {
    String name = field;
    if (field.startsWith("/")) {
      long start = number(field.substring(1));
      if (start >= longNames.length) {
        throw damaged();
      }
      int end = (int) start;
      while (end < longNames.length && longNames[end] != '\n') {
        end++;
      }
      name = new String(longNames, (int) start, end - (int) start, UTF_8);
    }
    return name.endsWith("/") ? name.substring(0, name.length() - 1) : name;
  }

  private static long number(String field) throws IOException {
    if (!field.strip().matches("\\d{1,15}")) {
      throw damaged();
    }
    return Long.parseLong(field.strip());
  }

  private static IOException damaged() {
    return new IOException("a header in the archive is damaged");
  }
}
