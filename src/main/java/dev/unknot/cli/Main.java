package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.Failures;
import dev.unknot.cli.console.Terminal;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** The entry point. Whatever goes wrong below it ends as a short message and status 2. */
public final class Main {
  /** The analysis recurses along call chains and expressions. Unused stack costs no memory. */
  static final long STACK_BYTES = 256L << 20;

  private Main() {}

  public static void main(String[] args) {
    int status = ExitStatus.FAILED;
    try {
      Terminal terminal = Terminal.of(System.getProperty("unknot.terminals", ""), System.getenv());
      Path here = Path.of("").toAbsolutePath();
      status =
          run(
              args,
              new Console(here, utf8(FileDescriptor.out), utf8(FileDescriptor.err), terminal));
    } finally {
      // Even a failure to report a failure must not end in the JVM's own status of 1.
      // The launcher sets a base, to tell our statuses from those of a JVM that failed.
      System.exit(status + Integer.getInteger("unknot.status.base", 0));
    }
  }

  /** Runs one command line as if in {@code workingDirectory}, and returns its exit status. */
  public static int run(String[] args, Path workingDirectory, PrintStream out, PrintStream err) {
    return run(args, new Console(workingDirectory.toAbsolutePath().normalize(), out, err));
  }

  static int run(String[] args, Console console) {
    FutureTask<Integer> task = new FutureTask<>(() -> Commands.execute(List.of(args), console));
    try {
      new Thread(null, task, Console.PROGRAM, STACK_BYTES).start();
      return task.get();
    } catch (InterruptedException interrupted) {
      task.cancel(true);
      Thread.currentThread().interrupt();
      console.error(Console.PROGRAM, "interrupted");
    } catch (ExecutionException wrapped) {
      Failures.report(wrapped.getCause() == null ? wrapped : wrapped.getCause(), console);
      return Failures.isOutOfMemory(wrapped) ? ExitStatus.INCOMPLETE : ExitStatus.FAILED;
    } catch (OutOfMemoryError noRoomForTheStack) {
      Failures.report(noRoomForTheStack, console);
    } finally {
      console.out().flush();
      console.err().flush();
    }
    return ExitStatus.FAILED;
  }

  /** In the C locale, Java's own streams would turn every other letter into a question mark. */
  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(new FileOutputStream(stream), true, UTF_8);
  }
}
