package dev.unknot.frontend.input.command;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The part that a program plays in a build, going by its name. */
public enum Tool {
  C_COMPILER("cc", "gcc", "clang", "c89", "c99", "icx", "icc"),
  CXX_COMPILER("c++", "g++", "clang++", "icpx", "icpc"),
  LINKER("ld", "ld.bfd", "ld.gold", "ld.lld", "ld.mold", "ld64.lld", "mold"),
  ARCHIVER("ar"),
  /** Stands before a compiler's command, and on a cache hit never runs it. */
  LAUNCHER("ccache", "sccache", "distcc", "icecc", "buildcache"),
  OTHER;

  /** As in arm-none-eabi-gcc-12.2-posix. */
  private static final String NAME = "(?:(.*)-)?([a-z][^-]*)(?:-[\\d.]+)?";

  private static final Pattern PARTS = Pattern.compile(NAME);

  @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
  private final List<String> names;

  Tool(String... names) {
    this.names = List.of(names);
  }

  /** The names without a target before them or a version after. */
  public List<String> names() {
    return names;
  }

  public static Tool of(String program) {
    Matcher parts = parts(program);
    if (parts.matches()) {
      for (Tool tool : values()) {
        if (tool.names.contains(parts.group(2))) {
          return tool;
        }
      }
    }
    return OTHER;
  }

  /** The target triple in a cross compiler's name, or the empty string. */
  static String target(String program) {
    Matcher parts = parts(program);
    String prefix = parts.matches() ? parts.group(1) : null;
    return prefix != null && (prefix.contains("-") || prefix.equals("avr")) ? prefix : "";
  }

  private static Matcher parts(String program) {
    String name = program.substring(program.lastIndexOf('/') + 1);
    return PARTS.matcher(name.replaceFirst("-(posix|win32)$", ""));
  }
}
