package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.Cost;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The launcher under test. */
final class Unknot {
  private static final int FINDINGS = 1;

  /** One complete check. */
  record Run(Cost cost, CheckOutput output) {}

  private final Processes processes;
  private final String launcher;

  Unknot(Processes processes, Path checkout) {
    this.processes = processes;
    launcher = checkout.resolve("scripts/unknot").toString();
  }

  Run uncached(Path input, String program) throws IOException, InterruptedException {
    return check(input, program, List.of("--no-cache"));
  }

  Run cached(Path input, String program, Path cache) throws IOException, InterruptedException {
    return check(input, program, List.of("--cache-dir", cache.toString()));
  }

  void capture(Path folder, Path capture, String script) throws IOException, InterruptedException {
    processes.run(
        folder, List.of(launcher, "capture", "-o", capture.toString(), "--", "sh", "-c", script));
  }

  private Run check(Path input, String program, List<String> cacheOptions)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(launcher, "check", "--stats"));
    command.addAll(cacheOptions);
    if (!program.isEmpty()) {
      command.add("--program=" + program);
    }
    command.add(input.toAbsolutePath().toString());
    // An incomplete check did less work, so its time would flatter.
    Processes.Result result = processes.measure(command).requireStatusUpTo(FINDINGS);
    return new Run(result.cost(), CheckOutput.parse(result.out(), result.err()));
  }
}
