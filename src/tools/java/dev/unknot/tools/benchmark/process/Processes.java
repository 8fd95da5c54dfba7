package dev.unknot.tools.benchmark.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Runs commands, and owns a temporary folder. Closing it ends the former and deletes the latter.
 */
public final class Processes implements AutoCloseable {
  /** Short enough to see a worker, long enough to take little from the cores being measured. */
  private static final long SAMPLE_MILLIS = 20;

  private static final int QUOTED_LINES = 8;
  private static final long GRACE_SECONDS = 5;

  /** What a command did. */
  public record Result(String command, int status, String out, String err, Cost cost) {
    public Result requireStatusUpTo(int highest) throws BenchmarkException {
      if (status > highest) {
        List<String> lines = err.lines().limit(QUOTED_LINES).toList();
        throw new BenchmarkException(
            (command + " ended with status " + status + "\n" + String.join("\n", lines)).strip());
      }
      return this;
    }
  }

  private final Path temporary;
  private final Set<Process> running = new HashSet<>();
  private boolean closed;

  public Processes() throws IOException {
    String parent = System.getenv().getOrDefault("TMPDIR", "");
    temporary =
        parent.isEmpty()
            ? Files.createTempDirectory("unknot-benchmark-")
            : Files.createTempDirectory(Path.of(parent).toAbsolutePath(), "unknot-benchmark-");
  }

  public static boolean isOnPath(String tool) {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, tool)));
  }

  public static void require(String tool, String debianPackage) throws BenchmarkException {
    if (!isOnPath(tool)) {
      throw new BenchmarkException(tool + " was not found; install the package " + debianPackage);
    }
  }

  public Path newFolder() throws IOException {
    return Files.createTempDirectory(temporary, "");
  }

  /** Runs a tool that has to succeed, and returns its output. Safe on several threads. */
  public String run(Path folder, List<String> command) throws IOException, InterruptedException {
    return execute(new ProcessBuilder(command).directory(folder.toFile()), Long.MAX_VALUE)
        .requireStatusUpTo(0)
        .out();
  }

  /** The cost is right only if no other command runs meanwhile. */
  public Result measure(List<String> command) throws IOException, InterruptedException {
    return execute(new ProcessBuilder(command), SAMPLE_MILLIS);
  }

  private Result execute(ProcessBuilder command, long sampleMillis)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(temporary, "", ".out");
    Path err = Files.createTempFile(temporary, "", ".err");
    command.redirectOutput(out.toFile()).redirectError(err.toFile());
    double cpuBefore = ProcessTree.endedChildrenCpu();
    long start = System.nanoTime();
    Process process = start(command);
    process.getOutputStream().close();
    ProcessTree tree = new ProcessTree(process.pid());
    while (!process.waitFor(sampleMillis, TimeUnit.MILLISECONDS)) {
      tree.sample();
    }
    double wall = (System.nanoTime() - start) / 1e9;
    double cpu = Math.max(ProcessTree.endedChildrenCpu() - cpuBefore, tree.sampledCpu());
    synchronized (this) {
      running.remove(process);
    }
    String name = command.command().get(0);
    return new Result(
        name.substring(name.lastIndexOf('/') + 1),
        process.exitValue(),
        take(out),
        take(err),
        new Cost(wall, cpu, tree.peakBytes()));
  }

  private synchronized Process start(ProcessBuilder command) throws IOException {
    if (closed) {
      throw new BenchmarkException("stopped");
    }
    Process process = command.start();
    running.add(process);
    return process;
  }

  private static String take(Path file) throws IOException {
    String text = new String(Files.readAllBytes(file), UTF_8);
    Files.delete(file);
    return text;
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      for (Process process : running) {
        process.descendants().forEach(ProcessHandle::destroy);
        process.destroy();
        process.waitFor(GRACE_SECONDS, TimeUnit.SECONDS);
      }
      Folders.delete(temporary);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (IOException e) {
      System.err.println("benchmark: warning: could not delete " + temporary);
    }
  }
}
