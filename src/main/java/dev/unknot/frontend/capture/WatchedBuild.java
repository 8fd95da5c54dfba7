package dev.unknot.frontend.capture;

import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.compiler.Clang;
import dev.unknot.frontend.input.compiler.SearchPath;
import dev.unknot.frontend.llvm.NativeFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a build under capture, from taking the folder to writing its index. */
public final class WatchedBuild implements AutoCloseable {
  /** After Ctrl-C the build has had the signal too, and should end by itself within this time. */
  private static final long OWN_END_MILLIS = 500;

  /** The time that a build gets to delete its half-made files once it is told to stop. */
  private static final long CLEAN_UP_SECONDS = 10;

  private static final String LOCK = "lock";

  /**
   * What the folder holds afterwards.
   *
   * @param compiled how many of its units this run compiled
   * @param lost commands that could not be recorded
   */
  public record Outcome(
      Capture capture, int compiled, List<InputProblem> lost, Set<String> rejectedFlags) {}

  private final CaptureFolder folder;
  private final FileChannel lock;
  private final NativeFiles natives = new NativeFiles();
  private final Clang clang = new Clang(SearchPath.ofEnvironment(), natives);
  private final Thread onSignal = new Thread(this::interrupt, "capture-signal");
  private BuildLog ledger = new BuildLog(Capture.EMPTY);
  private @Nullable Listener listener;
  private volatile @Nullable Process process;
  private @Nullable Outcome outcome;

  /** Takes a folder that is new, empty or a capture. */
  public WatchedBuild(Path path) throws BadInputException, IOException {
    folder = new CaptureFolder(Files.createDirectories(path).toRealPath());
    try (Stream<Path> files = Files.list(path)) {
      if (!Files.exists(path.resolve(CaptureFolder.INDEX))
          && files.anyMatch(file -> !file.endsWith(LOCK))) {
        throw new BadInputException(
            "it holds other files and is not a capture", "name a new folder with -o");
      }
    }
    lock =
        FileChannel.open(path.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
  }

  /** Changes the build's environment so that its tools are heard, and says by which method. */
  public synchronized Interceptor.Method prepare(
      ProcessBuilder build, Interceptor.@Nullable Method choice)
      throws BadInputException, IOException {
    if (!takeLock()) {
      throw new BadInputException(
          "another capture is writing to it", "wait for that one, or name another folder with -o");
    }
    if (Files.exists(folder.path().resolve(CaptureFolder.INDEX))) {
      ledger = new BuildLog(folder.read());
    } else {
      folder.write(Capture.EMPTY);
      Files.writeString(folder.path().resolve(".gitignore"), "*\n");
    }
    Runtime.getRuntime().addShutdownHook(onSignal);
    Path root = build.directory().toPath().toRealPath();
    listener = new Listener(new Recorder(folder, ledger, clang, root));
    return new Interceptor(build.environment()).install(choice, listener.socket(), folder);
  }

  private boolean takeLock() throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  /** Runs the build to its end, and returns its exit status. */
  public int run(ProcessBuilder build) throws IOException {
    Process started = build.start();
    process = started;
    return started.onExit().join().exitValue();
  }

  /** Stops listening and writes the index, once. */
  public synchronized Outcome finish() throws IOException {
    if (outcome == null) {
      List<InputProblem> lost = stopListening();
      Capture capture = ledger.settle();
      folder.write(capture);
      long compiled =
          capture.units().stream().filter(u -> !u.bitcode().isEmpty() && ledger.isNew(u)).count();
      outcome = new Outcome(capture, (int) compiled, lost, clang.rejectedFlags());
    }
    return outcome;
  }

  private synchronized List<InputProblem> stopListening() {
    Listener stopped = listener;
    listener = null;
    if (stopped == null) {
      return List.of();
    }
    stopped.close();
    return stopped.problems();
  }

  /** The next build will not compile again what this one finished, so that has to be saved. */
  private void interrupt() {
    try {
      Process build = process;
      if (build != null && !build.waitFor(OWN_END_MILLIS, TimeUnit.MILLISECONDS)) {
        List<ProcessHandle> steps = build.descendants().toList();
        build.destroy();
        steps.forEach(ProcessHandle::destroy);
        build.waitFor(CLEAN_UP_SECONDS, TimeUnit.SECONDS);
      }
      finish();
    } catch (IOException | InterruptedException e) {
      // The next capture names the objects that were missed.
    }
  }

  @Override
  public void close() throws IOException {
    stopListening();
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
      natives.close();
    } catch (IllegalStateException shuttingDown) {
      // The hooks do the cleaning.
    }
    lock.close();
  }
}
