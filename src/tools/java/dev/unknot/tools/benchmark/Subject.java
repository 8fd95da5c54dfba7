package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.BenchmarkException;
import dev.unknot.tools.benchmark.process.Folders;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * An input to measure.
 *
 * @param program what to pass as {@code --program}, or nothing
 * @param modules what the floor covers, never empty
 */
record Subject(Path path, Kind kind, String program, List<Path> modules) {
  enum Kind {
    MODULE,
    FOLDER,
    CAPTURE
  }

  static Subject of(Path input, String program, Processes processes)
      throws IOException, InterruptedException {
    if (!Files.exists(input)) {
      throw new BenchmarkException(input + " does not exist");
    }
    Path path = input.toRealPath();
    if (Files.isRegularFile(path) && isModule(input)) {
      return new Subject(path, Kind.MODULE, program, List.of(path));
    }
    for (Path folder : List.of(path, path.resolve(".unknot"))) {
      if (Files.isRegularFile(folder.resolve(CaptureIndex.FILE))) {
        CaptureIndex index = new CaptureIndex(folder);
        List<Path> units =
            program.isEmpty() ? index.modules() : index.modulesOf(program, processes);
        if (units.isEmpty()) {
          throw new BenchmarkException(input + " holds no units; capture a clean build");
        }
        return new Subject(folder, Kind.CAPTURE, program, units);
      }
    }
    List<Path> modules = Folders.files(path).stream().filter(Subject::isModule).toList();
    if (modules.isEmpty()) {
      throw new BenchmarkException(
          input + " holds no bitcode; name a .bc file, a folder of them or a capture folder");
    }
    return new Subject(path, Kind.FOLDER, program, modules);
  }

  /** Whether the word is the path or the end of it, as {@code unknot check} reads a program. */
  static boolean isCalled(String path, String word) {
    return ("/" + path).endsWith("/" + word.replaceFirst("^(\\.\\.?/)+", ""));
  }

  private static boolean isModule(Path file) {
    return file.toString().endsWith(".bc") || file.toString().endsWith(".ll");
  }

  /** What the floor covers, in words. */
  String coverage() {
    String count = modules.size() + (modules.size() == 1 ? " module" : " modules");
    if (program.isEmpty()) {
      return count;
    }
    return kind == Kind.CAPTURE
        ? count + " linked into " + program
        : count + ", the whole input and not only " + program;
  }
}
