package dev.unknot.tools.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.tools.benchmark.generator.Generator;
import dev.unknot.tools.benchmark.generator.PlantedDeadlock;
import dev.unknot.tools.benchmark.process.BenchmarkException;
import dev.unknot.tools.benchmark.process.ProcessTree;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command behind {@code scripts/benchmark}. */
@Command(
    name = "benchmark",
    description = "Measure Unknot against the floor: the time that LLVM takes to read the bitcode.",
    sortOptions = false,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:Everything was measured.",
      "1:The findings were not the expected ones.",
      "2:Wrong usage, a missing tool, or a run that failed or was incomplete."
    })
public final class Benchmark implements Callable<Integer> {
  private static final int WRONG_FINDINGS = 1;
  private static final int FAILED = 2;

  @Parameters(
      paramLabel = "INPUT",
      description = "A .bc file, a folder of bitcode or a capture folder. Each is measured alone.")
  List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--program",
      paramLabel = "NAME",
      description = "Check only this program of each INPUT, and of --ovs.")
  String program = "";

  @Option(names = "--runs", paramLabel = "N", description = "Take the median of N. Default: 1.")
  int runs = 1;

  @Option(names = "--rerun", description = "Also measure a cached run after one module changed.")
  boolean rerun;

  @Option(names = "--startup", description = "Compare a tiny check with an empty Java program.")
  boolean startup;

  @Option(names = "--ovs", description = "Build Debian's openvswitch-source; check ovs-vswitchd.")
  boolean ovs;

  @Option(
      names = "--generate",
      paramLabel = "LINES",
      description = "Generate a C program of this size, with one deadlock. Can be repeated.")
  List<Integer> sizes = new ArrayList<>();

  @Option(names = "--seed", paramLabel = "N", description = "For --generate. Default: 1.")
  long seed = 1;

  @Option(
      names = "--work",
      paramLabel = "DIR",
      description = "Where builds are kept for later runs. Default: target/benchmark.")
  Path work;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private final Path checkout = Path.of(System.getProperty("unknot.checkout", "")).toAbsolutePath();
  private final PrintWriter out;
  private final PrintWriter err;
  private int status;

  private Benchmark(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
    work = checkout.resolve("target/benchmark");
  }

  public static void main(String[] args) {
    int status =
        run(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args);
    // The launcher sets a base, to tell our statuses from those of a JVM that failed.
    System.exit(status + Integer.getInteger("unknot.status.base", 0));
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    return new CommandLine(new Benchmark(out, err))
        .setOut(out)
        .setErr(err)
        .setExitCodeExceptionMapper(failure -> FAILED)
        .execute(args);
  }

  @Override
  public Integer call() throws InterruptedException {
    try {
      validate();
      try (Processes processes = new Processes()) {
        Runtime.getRuntime().addShutdownHook(new Thread(processes::close));
        measureAll(processes);
      }
    } catch (NoSuchFileException e) {
      fail(FAILED, e.getFile() + " does not exist");
    } catch (AccessDeniedException e) {
      fail(FAILED, e.getFile() + ": permission denied");
    } catch (IOException e) {
      fail(FAILED, String.valueOf(e.getMessage()));
    }
    return status;
  }

  private void validate() throws BenchmarkException {
    boolean needsFloor = !inputs.isEmpty() || !sizes.isEmpty() || ovs;
    if (!needsFloor && !startup) {
      throw new BenchmarkException(
          "nothing to measure; name an input, or give --generate, --ovs or --startup");
    } else if (runs < 1) {
      throw new BenchmarkException("--runs must be 1 or more");
    } else if (sizes.stream().anyMatch(n -> n < Generator.MIN_LINES || n > Generator.MAX_LINES)) {
      throw new BenchmarkException(
          "--generate takes from " + Generator.MIN_LINES + " to " + Generator.MAX_LINES + " lines");
    } else if (!program.isEmpty() && inputs.isEmpty() && !ovs) {
      throw new BenchmarkException("--program needs an input or --ovs");
    } else if (Files.exists(work) && !Files.isDirectory(work)) {
      throw new BenchmarkException("--work: " + work + " is not a folder");
    } else if (!ProcessTree.isSupported()) {
      throw new BenchmarkException("memory and CPU time are read from /proc; run this on Linux");
    }
    if (needsFloor) {
      Processes.require("opt-19", "llvm-19");
    }
  }

  private void measureAll(Processes processes) throws IOException, InterruptedException {
    // A mistake in the last input should not wait for the measurements of the first.
    List<Subject> subjects = new ArrayList<>();
    for (Path input : inputs) {
      subjects.add(Subject.of(input, program, processes));
    }
    Unknot unknot = new Unknot(processes, checkout);
    Measurements measurements = new Measurements(processes, unknot, new Table(out), runs);
    if (ovs) {
      Path capture = OpenVSwitch.capture(work.toAbsolutePath(), processes, unknot, err);
      subjects.add(
          Subject.of(capture, program.isEmpty() ? OpenVSwitch.PROGRAM : program, processes));
    }
    for (Subject subject : subjects) {
      measure(subject, measurements);
    }
    for (int lines : sizes) {
      measureGenerated(lines, measurements);
    }
    if (startup) {
      measurements.startUp(checkout.resolve("bitcode-samples/abba.bc"));
    }
  }

  private void measureGenerated(int lines, Measurements measurements)
      throws IOException, InterruptedException {
    Path folder = work.toAbsolutePath().resolve("generated-" + lines + "-" + seed);
    Processes processes = measurements.processes();
    Path bitcode = Compilation.of(Generator.program(lines, seed), folder, processes, err);
    List<String> findings = measure(Subject.of(bitcode, "", processes), measurements);
    if (PlantedDeadlock.isAllOf(findings)) {
      measurements.table().note("The planted deadlock is the only finding.");
    } else {
      fail(WRONG_FINDINGS, "expected the planted deadlock and no other finding in " + bitcode);
      findings.forEach(err::println);
    }
  }

  /** Returns the findings of the first run. */
  private List<String> measure(Subject subject, Measurements measurements)
      throws IOException, InterruptedException {
    List<Unknot.Run> checks = new ArrayList<>(measurements.againstFloor(subject));
    if (rerun && subject.kind() == Subject.Kind.MODULE) {
      measurements.table().note("No re-run: that needs a folder or a capture.");
    } else if (rerun) {
      checks.addAll(measurements.rerun(subject, Table.medianCost(checks)));
    }
    // Only the numbers are compared, since a copy's findings may spell its paths differently.
    if (checks.stream().map(run -> run.output().findings().size()).distinct().count() > 1) {
      fail(WRONG_FINDINGS, "the runs on " + subject.path() + " differ in their findings");
    }
    return checks.get(0).output().findings();
  }

  private void fail(int newStatus, String message) {
    err.println("benchmark: error: " + message);
    status = newStatus;
  }
}
