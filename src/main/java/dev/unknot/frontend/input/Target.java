package dev.unknot.frontend.input;

import java.nio.file.Path;
import java.util.List;

/** A program or library as its linker saw it, before anything is loaded. */
public record Target(String name, Kind kind, List<Group> groups) {
  /** Whether the user's word is a program's path, or the end of it. */
  public static boolean isCalled(String path, String word) {
    return ("/" + path).endsWith("/" + word.replaceFirst("^(\\.\\.?/)+", ""));
  }

  /** What the linker made. */
  public enum Kind {
    EXECUTABLE,
    LIBRARY,
    /** Units that a build compiled and never linked. */
    UNLINKED
  }

  /** How a linker treats the parts of one of its inputs. */
  public enum Use {
    /** All are linked. */
    OBJECTS,
    /** Those are linked that define a missing symbol. */
    ARCHIVE,
    /** All are loaded at run time, and stand in for archives later on the command line. */
    SHARED,
    /** An executable that the user named: all are linked, and belong together. */
    LINKED
  }

  /** The parts of one input of the linker. */
  public record Group(Path file, Use use, List<Part> parts) {}
}
