package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.Cost;
import dev.unknot.tools.benchmark.process.Folders;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Each comparison that the benchmark can make. Both sides take turns, to share any drift. */
record Measurements(Processes processes, Unknot unknot, Table table, int runs) {
  /** One start takes too little time to be trusted. */
  private static final int MIN_STARTS = 5;

  /** Returns the uncached runs. */
  List<Unknot.Run> againstFloor(Subject subject) throws IOException, InterruptedException {
    List<Cost> floors = new ArrayList<>();
    List<Unknot.Run> checks = new ArrayList<>();
    for (int i = 0; i < runs; i++) {
      floors.add(floor(subject));
      checks.add(unknot.uncached(subject.path(), subject.program()));
    }
    Cost floor = Cost.median(floors);
    table.heading(subject.path().toString(), runs);
    table.row("floor", floor, subject.coverage());
    table.checks("uncached", checks, floor, "floor");
    return checks;
  }

  private Cost floor(Subject subject) throws IOException, InterruptedException {
    Cost sum = Cost.NONE;
    for (Path module : subject.modules()) {
      List<String> command = List.of("opt-19", "-disable-output", module.toString());
      sum = sum.then(processes.measure(command).requireStatusUpTo(0).cost());
    }
    return sum;
  }

  /** Returns the runs that followed a change. */
  List<Unknot.Run> rerun(Subject subject, Cost uncached) throws IOException, InterruptedException {
    EditedCopy copy = new EditedCopy(subject, processes);
    Path cache = processes.newFolder();
    Cost filling = unknot.cached(copy.folder(), subject.program(), cache).cost();
    table.row("filling the cache", filling, "one run");
    List<Unknot.Run> checks = new ArrayList<>();
    for (int i = 0; i < runs; i++) {
      copy.edit();
      checks.add(unknot.cached(copy.folder(), subject.program(), cache));
    }
    table.checks("after a change", checks, uncached, "uncached");
    table.note("The change added a function to " + copy.module() + ".");
    Folders.delete(copy.folder());
    Folders.delete(cache);
    return checks;
  }

  void startUp(Path sample) throws IOException, InterruptedException {
    List<String> empty = emptyProgram();
    Path cache = processes.newFolder();
    processes.run(cache, empty);
    unknot.cached(sample, "", cache);
    List<Cost> starts = new ArrayList<>();
    List<Unknot.Run> uncached = new ArrayList<>();
    List<Unknot.Run> cached = new ArrayList<>();
    while (starts.size() < Math.max(runs, MIN_STARTS)) {
      starts.add(processes.measure(empty).requireStatusUpTo(0).cost());
      uncached.add(unknot.uncached(sample, ""));
      cached.add(unknot.cached(sample, "", cache));
    }
    Cost start = Cost.median(starts);
    table.heading("Start-up on " + sample.getFileName(), starts.size());
    table.row("empty Java", start, "");
    table.checks("uncached", uncached, start, "empty Java");
    table.checks("cached", cached, start, "empty Java");
  }

  /** The class gets a folder of its own, since opening Unknot's jar would slow it down. */
  private List<String> emptyProgram() throws IOException {
    Path classes = processes.newFolder();
    Path file = classes.resolve(Empty.class.getName().replace('.', '/') + ".class");
    Files.createDirectories(file.getParent());
    try (InputStream content = Empty.class.getResourceAsStream("Empty.class")) {
      Files.copy(Objects.requireNonNull(content), file);
    }
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    return List.of(java.toString(), "-cp", classes.toString(), Empty.class.getName());
  }
}
