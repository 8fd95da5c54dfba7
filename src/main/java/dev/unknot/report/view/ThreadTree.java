package dev.unknot.report.view;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.ContextWalker;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.MayHappenInParallel;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Story;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which thread starts which, and the locks that each takes. */
public record ThreadTree(List<Entry> threads) implements Topic {
  /**
   * A root, or a spawn in one calling context.
   *
   * @param id its position in the list
   * @param many whether several such threads can run at once
   * @param flow the number of the function that it runs
   */
  public record Entry(
      int id,
      String name,
      Story.Origin origin,
      @Nullable Integer parent,
      @Nullable Frame startedAt,
      List<Frame> joinedAt,
      boolean many,
      List<String> locks,
      int flow) {}

  public static ThreadTree of(
      Terms terms,
      Threads threads,
      MayHappenInParallel parallelism,
      Locking locking,
      Narrator narrator) {
    List<ThreadInstance> all = threads.all();
    Map<ThreadInstance, Set<Frame>> joins = new HashMap<>();
    Map<Call, Set<Global>> attempts = new LinkedHashMap<>();
    CallGraph calls = terms.memory().calls();
    for (Call call : calls.calls()) {
      Term handle = call.is(Role.JOIN) ? threads.handle(call) : null;
      boolean known = handle != null && terms.aliases().targets(handle).isClosed();
      for (ThreadInstance joined :
          handle == null || !known ? List.<ThreadInstance>of() : threads.joinedBy(handle)) {
        joins
            .computeIfAbsent(joined, unused -> new LinkedHashSet<>())
            .addAll(
                inUsersCode(call.site(), terms).stream()
                    .map(frame -> new Frame(frame.function(), frame.file(), frame.line(), 0))
                    .toList());
      }
      if (call.is(Role.LOCK) && !terms.blocks(call)) {
        terms.budgets().requireTime();
        attempts.put(call, calls.reaching(call::equals));
      }
    }
    List<Entry> entries = new ArrayList<>();
    for (ThreadInstance thread : all) {
      terms.budgets().requireTime();
      Story story = narrator.introduce(thread);
      Set<String> locks = new TreeSet<>();
      taken(terms, locking, thread, attempts).map(locking.names()::of).forEach(locks::add);
      entries.add(
          new Entry(
              entries.size(),
              story.thread(),
              story.origin(),
              thread.parent() == null ? null : all.indexOf(thread.parent()),
              story.startedAt(),
              List.copyOf(joins.getOrDefault(thread, Set.of())),
              parallelism.overlapsItself(thread),
              List.copyOf(locks),
              narrator.purpose(thread).id()));
    }
    return new ThreadTree(entries);
  }

  /**
   * Summaries list the acquisitions that block; those that only try are found through the call
   * graph.
   */
  private static Stream<LockId> taken(
      Terms terms, Locking locking, ThreadInstance thread, Map<Call, Set<Global>> attempts) {

    return Stream.concat(
        locking.events().sourcesInEntry(thread.entry()).stream()
            .filter(
                source ->
                    source.kind() == LockEvent.Kind.ACQUIRE && locking.events().isFirm(source))
            .map(EventSite::subject)
            .distinct()
            .flatMap(path -> locking.locks().of(thread.liftPath(path, terms)).stream()),
        attempts.entrySet().stream()
            .filter(attempt -> attempt.getValue().contains(thread.entry()))
            .flatMap(attempt -> locking.takenBy(attempt.getKey()).stream()));
  }

  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    addChildren(null, "", place, lines);
    return lines.isEmpty() ? List.of("No threads.") : lines;
  }

  private void addChildren(
      @Nullable Integer parent, String indent, Function<Frame, String> place, List<String> lines) {
    for (Entry thread : threads) {
      if (Objects.equals(thread.parent, parent)) {
        String how =
            switch (thread.origin) {
              case MAIN -> "";
              case SPAWNED -> ", started";
              case EXPORTED -> ", called from outside";
              case CALLBACK ->
                  thread.startedAt == null ? ", a callback" : ", a callback registered";
            };
        lines.add(
            indent
                + label(thread)
                + how
                + (thread.startedAt == null ? "" : " at " + place.apply(thread.startedAt))
                + (thread.joinedAt.isEmpty()
                    ? ""
                    : ", joined at "
                        + String.join(", ", thread.joinedAt.stream().map(place).toList())));
        if (!thread.locks.isEmpty()) {
          lines.add(indent + "  | takes " + String.join(", ", thread.locks));
        }
        addChildren(thread.id, indent + "  ", place, lines);
      }
    }
  }

  private static String label(Entry thread) {
    return thread.name + (thread.many ? " (many)" : "");
  }

  /** Entry points that outside code calls are left out, unless they start threads. */
  @Override
  public Diagram diagram() {
    Set<Integer> parents =
        threads.stream()
            .flatMap(thread -> Stream.ofNullable(thread.parent))
            .collect(Collectors.toSet());
    List<Entry> drawn =
        threads.stream()
            .filter(
                thread ->
                    thread.origin == Story.Origin.MAIN
                        || thread.origin == Story.Origin.SPAWNED
                        || parents.contains(thread.id))
            .toList();
    List<Diagram.Node> nodes = new ArrayList<>();
    drawn.forEach(
        thread ->
            nodes.add(
                new Diagram.Node(
                    label(thread), Diagram.Kind.TERMINAL, thread.startedAt, thread.flow)));
    List<Diagram.Edge> edges = new ArrayList<>();
    for (Entry thread : drawn) {
      if (thread.parent != null) {
        edges.add(
            new Diagram.Edge(
                drawn.indexOf(threads.get(thread.parent)),
                drawn.indexOf(thread),
                "",
                Diagram.Style.PLAIN));
      } else if (thread.origin == Story.Origin.SPAWNED && thread.startedAt != null) {
        edges.add(
            new Diagram.Edge(nodes.size(), drawn.indexOf(thread), "", Diagram.Style.DOUBTFUL));
        nodes.add(
            new Diagram.Node(
                "callers of " + thread.startedAt.function(), Diagram.Kind.CALL, thread.startedAt));
      }
    }
    return new Diagram(nodes, edges);
  }

  /**
   * A site, or the user's calls that lead to it if it lies in a function of the standard library.
   */
  private static List<Frame> inUsersCode(Site site, Terms terms) {
    Predicate<ContextWalker.Question> inLibrary =
        asked -> asked.site().function().symbol().location().library();
    return new ContextWalker(terms)
        .outwards(site, List.of(), Budget.LIBRARY_DEPTH, inLibrary).stream()
            .filter(inLibrary.negate())
            .map(asked -> Narrator.frame(asked.site()))
            .toList();
  }
}
