package dev.unknot.frontend.llvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Unit;
import dev.unknot.ir.codec.UnitCodec;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lowers modules, one at a time, in a process that is started on demand and then reused. A module
 * that kills or hangs the process costs only itself. Not for use by several threads.
 */
public final class Worker implements AutoCloseable {
  /** One more flag for the worker's JVM, by which the launcher sets up class-data sharing. */
  private static final String FLAG_PROPERTY = "unknot.worker.flag";

  /** Sound bitcode takes about a third of a second for each megabyte on an idle machine. */
  private static final Duration TIME_PER_MEGABYTE = Duration.ofSeconds(10);

  private static final Duration BASE_TIME = Duration.ofSeconds(30);

  private static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+IgnoreUnrecognizedVMOptions",
          // Most of the time goes to LLVM, so the optimising compiler would never pay for itself.
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-XX:MaxRAMPercentage=50",
          "-Xmn32m",
          // No hs_err, core or hsperfdata file, and nothing of the JVM's on the answers' pipe.
          "-XX:+SuppressFatalErrorMessage",
          "-XX:-CreateCoredumpOnCrash",
          "-XX:-UsePerfData",
          "-XX:+DisplayVMOutputToStderr",
          "-Xlog:disable",
          "--enable-native-access=ALL-UNNAMED");

  /** The status after SIGKILL, which is how the kernel frees memory. */
  private static final int KILLED = 128 + 9;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
  private record Answer(int status, byte[] frame) {}

  private final NativeFiles natives;
  private final Duration baseTime;
  private @Nullable Subprocess process;
  private boolean ready;
  private boolean used;

  public Worker(NativeFiles natives) {
    this(natives, BASE_TIME);
  }

  Worker(NativeFiles natives, Duration baseTime) {
    this.natives = natives;
    this.baseTime = baseTime;
  }

  /** Lets the process start while the caller prepares a module. */
  public void warmUp() throws IOException {
    if (process == null) {
      ProcessBuilder builder = new ProcessBuilder(command());
      // These are meant for the main JVM, and may name agents or logs that write to our pipe.
      for (String variable : List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
        builder.environment().remove(variable);
      }
      // LLVM fills its memory in small pieces, and huge pages spare it most page faults.
      builder.environment().putIfAbsent("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");
      process = new Subprocess(builder);
      ready = false;
      used = false;
    }
  }

  private List<String> command() throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JVM_FLAGS);
    String flag = System.getProperty(FLAG_PROPERTY);
    if (flag != null) {
      command.add(flag);
    }
    // Naming the class by its literal would load it, and JavaCPP with it, into this process.
    command.addAll(
        List.of(
            "-cp", System.getProperty("java.class.path"), "dev.unknot.frontend.llvm.WorkerMain"));
    if (NativeFiles.areSupported()) {
      command.add(natives.libraries().toString());
    }
    return command;
  }

  /**
   * Lowers bitcode or textual IR to a unit of the given name.
   *
   * @throws IOException if no worker can be started, whatever the module
   */
  public Unit lower(String name, byte[] content) throws BadModuleException, IOException {
    return UnitCodec.decode(lowerEncoded(name, content));
  }

  /** As {@link #lower}, with the unit left in the form of {@link UnitCodec}. */
  public byte[] lowerEncoded(String name, byte[] content) throws BadModuleException, IOException {
    Duration limit = baseTime.plus(TIME_PER_MEGABYTE.multipliedBy(content.length >> 20));
    Subprocess running = awaitReady();
    boolean fresh = !used;
    used = true;
    Answer answer;
    try {
      running.forgetErrors();
      answer = running.within(limit, pipes -> ask(pipes, name, content));
    } catch (IOException broken) {
      close();
      if (fresh) {
        throw causeOfDeath(running, limit);
      }
      // An earlier module may have spoilt the process, so only a fresh one can convict this one.
      return lowerEncoded(name, content);
    }
    if (answer.status() == WorkerMain.LOWERED) {
      return answer.frame();
    }
    // LLVM may have written out of bounds before it noticed the damage.
    close();
    throw BadModuleException.invalid(new String(answer.frame(), UTF_8));
  }

  private static BadModuleException causeOfDeath(Subprocess ended, Duration limit) {
    if (ended.overran()) {
      return BadModuleException.exhausted(
          "LLVM was still reading it after " + limit.toSeconds() + " s");
    }
    String errors = ended.errors();
    if (ended.status() == KILLED
        || ended.status() == Watchdog.OUT_OF_MEMORY
        || errors.contains("OutOfMemoryError")
        || errors.contains("out of memory")
        || errors.contains("bad_alloc")) {
      return BadModuleException.exhausted("LLVM ran out of memory while reading it");
    }
    return BadModuleException.invalid(lastWords(ended, "it crashes LLVM's reader"));
  }

  private Subprocess awaitReady() throws IOException {
    warmUp();
    Subprocess running = requireNonNull(process);
    if (!ready) {
      ready = running.within(BASE_TIME, pipes -> pipes.getInputStream().read()) == WorkerMain.READY;
    }
    if (!ready) {
      close();
      throw new IOException(lastWords(running, "its process ended at once"));
    }
    return running;
  }

  private static Answer ask(Process pipes, String name, byte[] content) throws IOException {
    DataOutputStream out = new DataOutputStream(pipes.getOutputStream());
    Frames.write(out, name.getBytes(UTF_8));
    Frames.write(out, content);
    out.flush();
    DataInputStream in = new DataInputStream(pipes.getInputStream());
    return new Answer(in.readByte(), Frames.read(in));
  }

  private static String lastWords(Subprocess ended, String otherwise) {
    return ended
        .errors()
        .lines()
        .filter(line -> !line.isBlank())
        .findFirst()
        .map(line -> line.replaceFirst("^(LLVM ERROR: |Exception in thread \"\\w+\" )", ""))
        .orElse(otherwise);
  }

  /** Ends the process. The next module would start another. */
  @Override
  public void close() {
    if (process != null) {
      process.close();
      process = null;
    }
  }
}
