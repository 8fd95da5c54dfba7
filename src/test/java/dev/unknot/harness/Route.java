package dev.unknot.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** How a program reaches the analyser: as some clang's bitcode, or as it is. */
public enum Route {
  CLANG_14,
  CLANG_19,
  LIBCXX,
  OPTIMISED,
  SOURCE;

  /** Writes the program into a new folder under {@code work}, and returns the analyser's input. */
  Path prepare(Source source, Path work) {
    try {
      Path folder = Files.createTempDirectory(work, "").toRealPath();
      Path file = folder.resolve(Source.STEM + source.language().suffix);
      Files.writeString(file, source.text());
      return switch (this) {
        case CLANG_14 -> compile(source, file, 14);
        case CLANG_19 -> compile(source, file, 19);
        case LIBCXX -> compile(source, file, 19, "-stdlib=libc++");
        case OPTIMISED -> compile(source, file, 19, "-O2");
        case SOURCE -> file;
      };
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path compile(Source source, Path file, int version, String... flags)
      throws IOException {
    Path bitcode = file.resolveSibling(Source.STEM + ".bc");
    List<String> command = new ArrayList<>();
    command.addAll(List.of(source.language().driver + "-" + version, source.language().standard));
    command.addAll(List.of("-g", "-O0", "-w", "-pthread", "-c", "-emit-llvm"));
    command.addAll(List.of(flags));
    command.addAll(source.flags());
    command.addAll(List.of(file.getFileName().toString(), "-o", bitcode.toString()));
    Process clang =
        new ProcessBuilder(command)
            .directory(file.getParent().toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(clang.getInputStream().readAllBytes(), UTF_8);
    if (clang.onExit().join().exitValue() != 0) {
      throw new AssertionError("does not compile:\n" + output + source.text());
    }
    return bitcode;
  }
}
