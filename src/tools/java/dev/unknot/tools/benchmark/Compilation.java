package dev.unknot.tools.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.tools.benchmark.process.BenchmarkException;
import dev.unknot.tools.benchmark.process.Folders;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Compiles generated sources to bitcode, unless an earlier run compiled the very same. */
final class Compilation {
  private static final List<String> CLANG = List.of("clang-19", "-g", "-O0", "-c", "-emit-llvm");

  private Compilation() {}

  /** Returns the folder of bitcode. */
  static Path of(Map<String, String> sources, Path folder, Processes processes, PrintWriter err)
      throws IOException, InterruptedException {
    Path source = folder.resolve("source");
    Path bitcode = folder.resolve("bitcode");
    Path done = folder.resolve("done");
    String digest = Folders.digest((CLANG + "\n" + sources).getBytes(UTF_8));
    Map<String, Path> outputs = new LinkedHashMap<>();
    sources.keySet().stream()
        .filter(name -> name.endsWith(".c"))
        .forEach(name -> outputs.put(name, bitcode.resolve(name.replace(".c", ".bc"))));
    if (Files.exists(done)
        && Files.readString(done).equals(digest)
        && outputs.values().stream().allMatch(Files::exists)) {
      return bitcode;
    }
    Processes.require("clang-19", "clang-19");
    Files.deleteIfExists(done);
    for (Path stale : List.of(source, bitcode)) {
      Folders.delete(stale);
      Files.createDirectories(stale);
    }
    for (Map.Entry<String, String> file : sources.entrySet()) {
      Files.writeString(source.resolve(file.getKey()), file.getValue());
    }
    err.println("benchmark: compiling " + outputs.size() + " files in " + source);
    List<Callable<String>> compiles = new ArrayList<>();
    outputs.forEach(
        (name, output) -> {
          List<String> command = new ArrayList<>(CLANG);
          command.addAll(List.of(name, "-o", output.toString()));
          compiles.add(() -> processes.run(source, command));
        });
    runOnAllCores(compiles);
    Files.writeString(done, digest);
    return bitcode;
  }

  private static void runOnAllCores(List<Callable<String>> tasks)
      throws BenchmarkException, InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      for (Future<String> task : tasks.stream().map(pool::submit).toList()) {
        task.get();
      }
    } catch (ExecutionException e) {
      throw new BenchmarkException(
          String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    } finally {
      pool.shutdownNow();
    }
  }
}
