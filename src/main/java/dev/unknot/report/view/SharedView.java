package dev.unknot.report.view;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.access.Use;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.witness.DataNames;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The locations that several threads use, and the locks over them. */
public record SharedView(List<Entry> locations) implements Topic {
  /** A library's location can have hundreds of entry points. */
  private static final int MAX_THREADS = 12;

  /**
   * One location.
   *
   * @param always the locks that every access holds, once threads run; {@code sometimes} are the
   *     others
   * @param beforeThreads the accesses made before the first thread starts
   */
  public record Entry(
      String name,
      List<Party> writers,
      List<Party> readers,
      List<String> always,
      List<String> sometimes,
      List<Frame> beforeThreads) {}

  /** Also gives {@code events} a node for each access to a location that changes. */
  public static SharedView of(
      Memory memory,
      MayHappenInParallel parallelism,
      Locking locking,
      Narrator narrator,
      SharedData shared,
      Map<Site, Diagram.Node> events) {
    List<Entry> entries = new ArrayList<>();
    Map<ThreadInstance, String> threads = new HashMap<>();
    Function<Use, String> threadOf =
        use -> threads.computeIfAbsent(use.thread(), thread -> narrator.purpose(thread).name());
    shared.forEach(
        memory.writes()::isWritten,
        location -> {
          List<Use> late = location.late();
          List<ThreadInstance> users = late.stream().map(Use::thread).distinct().toList();
          if (users.isEmpty()
              || (location.uses().stream().allMatch(use -> use.thread().equals(users.get(0)))
                  && !parallelism.overlapsItself(users.get(0)))
              || late.stream().allMatch(Use::own)) {
            return;
          }
          String name = new DataNames(memory, locking, narrator).of(location);
          Map<Boolean, List<String>> locks =
              location.disciplines().stream()
                  .collect(
                      Collectors.partitioningBy(
                          one -> one.guarded() == one.lines(),
                          Collectors.mapping(
                              one -> locking.names().of(one.lock()), Collectors.toList())));
          Entry entry =
              new Entry(
                  name,
                  parties(late, true, threadOf),
                  parties(late, false, threadOf),
                  requireNonNull(locks.get(true)),
                  requireNonNull(locks.get(false)),
                  location.uses().stream()
                      .filter(Use::early)
                      .map(use -> Narrator.frame(use.access().site()))
                      .distinct()
                      .limit(MAX_THREADS)
                      .toList());
          entries.add(entry);
          // Fields of objects that cannot be told apart, and that no lock guards, would swamp the
          // graphs.
          for (Use use :
              entry.writers.isEmpty() || (location.object() == null && entry.always.isEmpty())
                  ? List.<Use>of()
                  : late) {
            Site site = use.access().site();
            events.computeIfAbsent(
                site,
                unused ->
                    new Diagram.Node(
                        (use.access().writes() ? "write " : "read ") + name,
                        Diagram.Kind.DATA,
                        Narrator.frame(site)));
          }
        });
    entries.sort(
        Comparator.comparing((Entry entry) -> entry.writers.isEmpty())
            .thenComparing(entry -> !Character.isJavaIdentifierStart(entry.name().charAt(0)))
            .thenComparing(Entry::name));
    // Objects that the same code uses in the same way read alike.
    return new SharedView(entries.stream().distinct().toList());
  }

  private static List<Party> parties(
      List<Use> uses, boolean writers, Function<Use, String> threadOf) {
    Map<String, Party> parties = new LinkedHashMap<>();
    for (Use use : uses) {
      if (use.access().writes() == writers && parties.size() < MAX_THREADS) {
        parties.computeIfAbsent(
            threadOf.apply(use),
            thread -> new Party(thread, Narrator.frame(use.access().site()), List.of()));
      }
    }
    return List.copyOf(parties.values());
  }

  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Entry entry : locations) {
      lines.add(entry.name);
      Topic.addRow(lines, "written by", Party.list(entry.writers, place));
      Topic.addRow(lines, "read by", Party.list(entry.readers, place));
      Topic.addRow(
          lines,
          "always under",
          entry.always.isEmpty() ? "no lock" : String.join(", ", entry.always));
      Topic.addRow(lines, "sometimes under", String.join(", ", entry.sometimes));
      Topic.addRow(
          lines,
          "before threads",
          String.join(", ", entry.beforeThreads.stream().map(place).distinct().toList()));
    }
    return lines.isEmpty() ? List.of("No shared data.") : lines;
  }

  @Override
  public Diagram diagram() {
    Diagram.Builder diagram = new Diagram.Builder();
    locations.forEach(entry -> Party.connect(diagram, entry.writers, entry.name, entry.readers));
    return diagram.build();
  }
}
