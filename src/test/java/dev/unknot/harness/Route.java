package dev.unknot.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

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
    List<String> command =
        new ArrayList<>(
            List.of(
                source.language().driver + "-" + version,
                source.language().standard,
                "-g",
                "-O0",
                "-w",
                "-pthread"));
    command.addAll(List.of(flags));
    command.addAll(source.flags());
    if (source.language() == Source.Language.CPP && source.flags().isEmpty()) {
      command.addAll(
          List.of("-include-pch", precompiled(command, file.getParent().getParent()).toString()));
    }
    command.addAll(
        List.of("-c", "-emit-llvm", file.getFileName().toString(), "-o", bitcode.toString()));
    run(command, file.getParent(), source.text());
    return bitcode;
  }

  /** Parsing the standard headers is most of the time that a small program takes to compile. */
  private static synchronized Path precompiled(List<String> compiler, Path work)
      throws IOException {
    Path header = work.resolve("standard" + Integer.toHexString(compiler.hashCode()) + ".hpp");
    Path compiled = work.resolve(header.getFileName() + ".pch");
    if (!Files.exists(compiled)) {
      Files.write(
          header,
          Stream.of(
                  "condition_variable",
                  "functional",
                  "future",
                  "map",
                  "memory",
                  "mutex",
                  "shared_mutex",
                  "string",
                  "thread",
                  "vector")
              .map(name -> "#include <" + name + ">")
              .toList());
      List<String> command = new ArrayList<>(compiler);
      command.addAll(
          List.of("-fpch-instantiate-templates", header.toString(), "-o", compiled.toString()));
      run(command, work, "");
    }
    return compiled;
  }

  private static void run(List<String> command, Path folder, String text) throws IOException {
    Process clang =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(clang.getInputStream().readAllBytes(), UTF_8);
    if (clang.onExit().join().exitValue() != 0) {
      throw new AssertionError("does not compile:\n" + output + text);
    }
  }
}
