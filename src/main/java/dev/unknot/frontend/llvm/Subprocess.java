package dev.unknot.frontend.llvm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * A child process that leaves no trace: it prints nothing, dumps no core, is killed when it
 * overruns, and does not outlive {@link #close} or a signal that ends this process.
 */
public final class Subprocess implements AutoCloseable {
  /** Enough for the first few errors, which are the ones that explain. */
  private static final int KEPT_ERROR_BYTES = 16 << 10;

  /** The error pipe ends with the process, unless a child of the process has inherited it. */
  private static final long DRAIN_MILLIS = 2000;

  private static final Path SHELL = Path.of("/bin/sh");

  private final Process process;
  private final Thread drain;
  private final ByteArrayOutputStream errors = new ByteArrayOutputStream();
  private final Thread onSignal = new Thread(this::kill, "subprocess");
  private volatile boolean overran;

  /** An exchange with the process over its pipes. */
  public interface Exchange<T> {
    T run(Process process) throws IOException, InterruptedException;
  }

  /** Starts the builder's command. */
  public Subprocess(ProcessBuilder builder) throws IOException {
    // Java cannot set a child's resource limits.
    if (Files.isExecutable(SHELL)) {
      List<String> command =
          new ArrayList<>(List.of(SHELL.toString(), "-c", "ulimit -c 0; exec \"$@\"", "sh"));
      command.addAll(builder.command());
      builder.command(command);
    }
    process = builder.start();
    drain = daemon(this::drainErrors);
    try {
      Runtime.getRuntime().addShutdownHook(onSignal);
    } catch (IllegalStateException shuttingDown) {
      kill();
      throw new InterruptedIOException("interrupted");
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "subprocess");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private void drainErrors() {
    byte[] chunk = new byte[4096];
    try (InputStream in = process.getErrorStream()) {
      for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
        if (errors.size() < KEPT_ERROR_BYTES) {
          errors.write(chunk, 0, count);
        }
      }
    } catch (IOException closed) {
      // What was read so far is all that there is.
    }
  }

  /** Runs the exchange. Once the limit passes, the process is killed, which breaks its pipes. */
  public <T> T within(Duration limit, Exchange<T> exchange) throws IOException {
    CountDownLatch done = new CountDownLatch(1);
    daemon(
        () -> {
          try {
            if (!done.await(limit.toMillis(), TimeUnit.MILLISECONDS)) {
              overran = true;
              kill();
            }
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        });
    try {
      return exchange.run(process);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } finally {
      done.countDown();
    }
  }

  /** Whether a time limit killed the process. */
  public boolean overran() {
    return overran;
  }

  /** The exit status once the process has been closed, or else -1. */
  int status() {
    return process.isAlive() ? -1 : process.exitValue();
  }

  /** Drops the error output so far. */
  void forgetErrors() {
    errors.reset();
  }

  /** The start of the error output, complete once the process has been closed. */
  public String errors() {
    return errors.toString(UTF_8);
  }

  /** Unlike Process.destroy, this leaves the pipes open, so the last words can still be read. */
  private void kill() {
    process.toHandle().destroyForcibly();
  }

  @Override
  public void close() {
    kill();
    try {
      process.waitFor();
      drain.join(DRAIN_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    process.destroy();
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException shuttingDown) {
      // The hook finds nothing left to do.
    }
  }
}
