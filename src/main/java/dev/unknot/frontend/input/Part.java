package dev.unknot.frontend.input;

import dev.unknot.frontend.input.binary.Slice;
import java.nio.file.Path;
import java.util.List;

/** Where one module comes from. Equal parts are loaded once, however many programs hold them. */
public sealed interface Part {
  /** The file to blame for it. */
  Path file();

  /**
   * Bitcode or textual IR that lies in a file.
   *
   * @param place where in the file, such as "member a.o", or empty if it is all of it
   * @param pieces the module, when joined
   * @param digest the SHA-256 that a capture has recorded for it, or empty
   */
  record Stored(Path file, String place, List<Slice> pieces, String digest) implements Part {
    public Stored(Path file, String place, List<Slice> pieces) {
      this(file, place, pieces, "");
    }
  }

  /**
   * A source to compile in a directory.
   *
   * @param language as for clang's -x
   * @param fromBuild whether the flags were meant for some other compiler, and may not suit clang
   */
  record Source(Path file, Path directory, String language, List<String> flags, boolean fromBuild)
      implements Part {}
}
