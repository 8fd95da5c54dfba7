package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.BenchmarkException;
import dev.unknot.tools.benchmark.process.Folders;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Captures a build of Debian's openvswitch-source. */
final class OpenVSwitch {
  static final String PROGRAM = "ovs-vswitchd";

  private static final Path SOURCE = Path.of("/usr/src/openvswitch/openvswitch.tar.gz");

  private OpenVSwitch() {}

  /** Returns the capture folder. A build that did not finish is started afresh. */
  static Path capture(Path work, Processes processes, Unknot unknot, PrintWriter err)
      throws IOException, InterruptedException {
    Path folder = work.resolve("openvswitch");
    Path capture = folder.resolve("capture");
    Path done = folder.resolve("done");
    if (Files.exists(done) && Files.exists(capture.resolve(CaptureIndex.FILE))) {
      return capture;
    }
    requirePackages();
    Path tree = folder.resolve("source");
    Path log = folder.resolve("build.log");
    Files.deleteIfExists(done);
    Folders.delete(capture);
    Folders.delete(tree);
    Files.createDirectories(tree);
    err.println("benchmark: building Open vSwitch, which takes minutes; see " + log);
    processes.run(tree, List.of("tar", "-xzf", SOURCE.toString(), "--strip-components=1"));
    int jobs = Runtime.getRuntime().availableProcessors();
    try {
      unknot.capture(tree, capture, "(./configure && make -j" + jobs + ") >../build.log 2>&1");
    } catch (BenchmarkException e) {
      throw new BenchmarkException(
          "Open vSwitch did not build; see " + log + "\n" + e.getMessage());
    }
    Files.createFile(done);
    return capture;
  }

  private static void requirePackages() throws BenchmarkException {
    List<String> missing = new ArrayList<>();
    if (!Files.isRegularFile(SOURCE)) {
      missing.add("openvswitch-source");
    }
    if (!Files.exists(Path.of("/usr/include/stdio.h"))) {
      missing.add("libc6-dev");
    }
    // Each of these is in the package of its own name.
    Stream.of("gcc", "make", "python3", "automake", "autoconf")
        .filter(tool -> !Processes.isOnPath(tool))
        .forEach(missing::add);
    if (!Processes.isOnPath("libtoolize")) {
      missing.add("libtool");
    }
    if (!missing.isEmpty()) {
      throw new BenchmarkException(
          "--ovs needs more packages; as root, run: apt-get install " + String.join(" ", missing));
    }
  }
}
