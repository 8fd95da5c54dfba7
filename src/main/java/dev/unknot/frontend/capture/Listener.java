package dev.unknot.frontend.capture;

import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.TextFile;
import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * Hears the steps of a build on a socket in a private temporary folder. Each step waits for its
 * recording, so the build's own limit on jobs also limits clang.
 */
final class Listener {
  /** Above what any system lets a command line be. */
  private static final int MAX_MESSAGE_BYTES = 64 << 20;

  /** Enough for the steps of a wide build that end at once. */
  private static final int BACKLOG = 1024;

  /** A socket's path is limited to about 100 bytes, and LD_PRELOAD has no quoting. */
  private static final String USABLE_FOLDER = "/[\\w./+-]{0,60}";

  /** Once the build has ended, only steps that it left in the background can still be at work. */
  private static final long GRACE_SECONDS = 10;

  private final Path folder;
  private final ServerSocketChannel server;
  private final Recorder recorder;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Queue<InputProblem> problems = new ConcurrentLinkedQueue<>();

  Listener(Recorder recorder) throws IOException {
    this.recorder = recorder;
    server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    folder = privateFolder();
    try {
      server.bind(UnixDomainSocketAddress.of(socket()), BACKLOG);
    } catch (IOException e) {
      close();
      throw e;
    }
    threads.execute(this::accept);
  }

  private static Path privateFolder() throws IOException {
    for (String parent : List.of(System.getenv().getOrDefault("TMPDIR", ""), "/tmp", "/var/tmp")) {
      if (parent.matches(USABLE_FOLDER) && Files.isWritable(Path.of(parent))) {
        Path folder = Files.createTempDirectory(Path.of(parent), "unknot");
        File trial = Files.createFile(folder.resolve("trial")).toFile();
        // A file system can forbid running what is on it.
        if (trial.setExecutable(true) && trial.canExecute()) {
          return folder;
        }
        remove(folder);
      }
    }
    throw new IOException("no temporary folder lets programs run; name one with TMPDIR");
  }

  Path socket() {
    return folder.resolve("socket");
  }

  /** Commands that were heard but not understood. */
  List<InputProblem> problems() {
    return List.copyOf(problems);
  }

  private void accept() {
    try {
      while (true) {
        SocketChannel connection = server.accept();
        threads.execute(() -> hear(connection));
      }
    } catch (IOException | RejectedExecutionException closed) {
      // If this was a failure, steps must find the socket closed rather than wait on it.
      closeServer();
    }
  }

  private void hear(SocketChannel connection) {
    try (connection) {
      record(Step.decode(Channels.newInputStream(connection).readNBytes(MAX_MESSAGE_BYTES)));
    } catch (IOException stopped) {
      // The build is being interrupted, and will run this step again next time.
    }
  }

  private void record(Step step) {
    String lost = "a run of " + step.command().get(0) + " here was not recorded: ";
    String remedy = "clean the build, and capture it again";
    try {
      recorder.record(step);
    } catch (BadInputException e) {
      problems.add(new InputProblem(step.directory(), lost + e.getMessage(), remedy));
    } catch (IOException e) {
      problems.add(new InputProblem(step.directory(), lost + TextFile.reason(e), remedy));
    } catch (RuntimeException e) {
      problems.add(new InputProblem(step.directory(), lost + e, "report this bug in Unknot"));
    }
  }

  void close() {
    closeServer();
    threads.shutdown();
    try {
      threads.awaitTermination(GRACE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    remove(folder);
  }

  private void closeServer() {
    try {
      server.close();
    } catch (IOException e) {
      // Nothing was written to it that could be lost.
    }
  }

  /** What cannot be removed is left to the system's own cleaning. */
  private static void remove(Path folder) {
    File[] files = folder.toFile().listFiles();
    for (File file : files == null ? new File[0] : files) {
      file.delete();
    }
    folder.toFile().delete();
  }
}
