package dev.unknot.frontend.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.unknot.frontend.input.binary.Bitstream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What a file holds. Its content decides, and its name only helps to tell C from C++. */
public enum Format {
  EMPTY,
  BITCODE,
  TEXTUAL_IR,
  C,
  CXX,
  /** An object file, executable, library or archive. */
  MACHINE_CODE,
  /** A compile database or the index of a capture. */
  JSON,
  OTHER_BINARY;

  /** Enough to get past a licence header. */
  static final int SAMPLE_BYTES = 64 << 10;

  private static final List<String> MACHINE_CODE_MAGICS =
      List.of("\177ELF", "!<arch>\n", "!<thin>\n", "\317\372\355\376", "\312\376\272\276");

  private static final Set<String> CXX_EXTENSIONS =
      Set.of("C", "cc", "cp", "cpp", "CPP", "cxx", "c++", "ii", "hh", "hpp", "hxx");

  private static final String IR_START =
      "(source_filename\\s*=|target\\s+(triple|datalayout)|module\\s+asm|attributes\\s+#"
          + "|(define|declare)\\s.*@|[@%$!]\\S*\\s*=|[@%$]\").*";

  /** C++ can start with a bracket too, as in [[nodiscard]]. */
  private static final Pattern JSON_START = Pattern.compile("\\s*+(\\[\\s*+[{\\]]|\\{\\s*+\")");

  private static final String CXX_SIGN =
      "(?m)^\\s*(#\\s*include\\s*<\\w+>|(namespace|class)\\s+\\w+\\s*[{:]|template\\s*<)|\\bstd::";

  public static Format of(Path file, byte[] content) {
    String start = new String(content, 0, Math.min(content.length, SAMPLE_BYTES), ISO_8859_1);
    if (start.startsWith(Bitstream.MAGIC) || start.startsWith(Bitstream.WRAPPER_MAGIC)) {
      return BITCODE;
    }
    if (MACHINE_CODE_MAGICS.stream().anyMatch(start::startsWith)) {
      return MACHINE_CODE;
    }
    start = TextFile.decode(Arrays.copyOf(content, start.length()));
    if (start.chars().anyMatch(c -> c == 0) || (isWide(content) && !isAscii(start))) {
      return OTHER_BINARY;
    }
    if (!start.isBlank()
        && (extension(file).equals("json") || JSON_START.matcher(start).lookingAt())) {
      return JSON;
    }
    Optional<String> firstLine =
        start
            .lines()
            .map(String::strip)
            .filter(l -> !l.isEmpty() && !l.startsWith(";"))
            .findFirst();
    if (firstLine.isEmpty() && content.length <= SAMPLE_BYTES) {
      return EMPTY;
    }
    if (start.startsWith("; ModuleID") || firstLine.orElse("").matches(IR_START)) {
      return TEXTUAL_IR;
    }
    if (isNamedAsSource(file)) {
      return CXX_EXTENSIONS.contains(extension(file)) ? CXX : C;
    }
    return Pattern.compile(CXX_SIGN).matcher(start).find() ? CXX : C;
  }

  private static boolean isWide(byte[] content) {
    return content.length > 1 && (content[0] == 0 || content[1] == 0);
  }

  /** Any bytes decode as UTF-16, but a text that we can use starts in ASCII. */
  private static boolean isAscii(String text) {
    return text.chars().limit(4).allMatch(c -> c < 0x7f);
  }

  public static boolean isNamedAsSource(Path file) {
    String extension = extension(file);
    return extension.equals("c") || extension.equals("i") || CXX_EXTENSIONS.contains(extension);
  }

  private static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1);
  }
}
