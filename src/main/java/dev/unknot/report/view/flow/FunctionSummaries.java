package dev.unknot.report.view.flow;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Global;
import dev.unknot.model.Mode;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.report.view.Diagram;
import dev.unknot.report.view.Topic;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** What the functions of one name do with locks, in their own terms. */
public record FunctionSummaries(List<Summary> functions) implements Topic {
  /**
   * One function.
   *
   * @param expects the locks that it releases without having taken them
   * @param calledWith the locks that every direct caller holds
   * @param takes the locks that it waits for, itself or in callees
   * @param waitsOn the conditions, semaphores and barriers that it blocks on
   * @param nests which lock it waits for under which of its own
   */
  public record Summary(
      String name,
      Frame at,
      List<String> expects,
      List<String> calledWith,
      List<Use> takes,
      List<Use> waitsOn,
      List<Nested> nests,
      List<Way> exits,
      Diagram flow) {}

  /** A lock or condition, and the function's own call that leads to it. */
  public record Use(String name, Mode mode, Frame at) {}

  /** That {@code inner} is waited for under {@code outer}. */
  public record Nested(String outer, String inner) {}

  /** One way out, and the conditions that lead to it. */
  public record Way(
      Ending ending, List<String> when, List<String> releases, List<String> leavesHeld) {}

  public static FunctionSummaries of(
      Memory memory, Locking locking, Narrator narrator, FlowGraphs flows, List<Global> functions) {
    return new FunctionSummaries(
        functions.stream()
            .map(function -> summarise(memory, locking, narrator, function, flows))
            .toList());
  }

  private static Summary summarise(
      Memory memory, Locking locking, Narrator narrator, Global function, FlowGraphs flows) {

    Function<Term, String> name = path -> narrator.lockName(function, path);
    Map<LockEvent.Kind, Map<String, Use>> uses = new EnumMap<>(LockEvent.Kind.class);
    Set<Nested> nests = new LinkedHashSet<>();
    for (EventSite source : locking.events().sourcesInEntry(function)) {
      if (locking.events().isFirm(source)) {
        Use use =
            new Use(
                name.apply(source.subject()), source.mode(), Narrator.frame(source.call().site()));
        uses.computeIfAbsent(source.kind(), unused -> new LinkedHashMap<>())
            .putIfAbsent(use.name + use.mode, use);
        source.holding().held().stream()
            .filter(held -> source.kind() == LockEvent.Kind.ACQUIRE)
            .forEach(held -> nests.add(new Nested(name.apply(held.path()), use.name)));
      }
    }
    List<Way> exits =
        locking.summaries().exits(function).stream()
            .map(
                exit ->
                    new Way(
                        exit.ending(),
                        narrator.conditions(function, exit.facts().keep(term -> !term.isOutput())),
                        exit.property().released().stream().map(name).toList(),
                        exit.property().held().stream().map(HeldLock::path).map(name).toList()))
            .toList();
    return new Summary(
        function.name(),
        Narrator.frame(function),
        uses.getOrDefault(LockEvent.Kind.RELEASE, Map.of()).values().stream()
            .map(Use::name)
            .distinct()
            .toList(),
        calledWith(memory, locking, function),
        List.copyOf(uses.getOrDefault(LockEvent.Kind.ACQUIRE, Map.of()).values()),
        List.copyOf(uses.getOrDefault(LockEvent.Kind.SLEEP, Map.of()).values()),
        List.copyOf(nests),
        exits,
        flows.of(function));
  }

  private static List<String> calledWith(Memory memory, Locking locking, Global function) {

    List<List<String>> callers = new ArrayList<>();
    for (Call call : memory.calls().callers(function)) {
      Collection<State<HeldSet>> states = locking.summaries().before(call);
      if (states.isEmpty()) {
        return List.of();
      }
      for (State<HeldSet> state : states) {
        callers.add(
            state.property().held().stream()
                .flatMap(held -> locking.locks().of(held.path()).stream())
                .map(locking.names()::of)
                .distinct()
                .toList());
      }
    }
    return callers.stream()
        .reduce((one, other) -> one.stream().filter(other::contains).toList())
        .orElse(List.of());
  }

  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Summary function : functions) {
      lines.add(function.name + ", at " + place.apply(function.at));
      int before = lines.size();
      function.expects.forEach(lock -> lines.add("  expects      " + lock));
      function.calledWith.forEach(lock -> lines.add("  called with  " + lock));
      function.takes.forEach(
          use ->
              lines.add(
                  "  takes        "
                      + use.name
                      + (use.mode == Mode.SHARED ? " (read)" : "")
                      + " at "
                      + place.apply(use.at)));
      function.nests.forEach(
          pair -> lines.add("  nests        " + pair.inner + " under " + pair.outer));
      function.waitsOn.forEach(
          use -> lines.add("  sleeps on    " + use.name + " at " + place.apply(use.at)));
      for (Way exit : function.exits) {
        String how =
            exit.ending == Ending.RETURN
                ? ""
                : exit.ending == Ending.THROW ? ", if it throws" : ", as the thread ends";
        String when =
            how
                + (exit.when.isEmpty() || function.exits.size() == 1
                    ? ""
                    : ", when " + String.join(" and ", exit.when));
        exit.releases.forEach(lock -> lines.add("  releases     " + lock + when));
        exit.leavesHeld.forEach(lock -> lines.add("  leaves held  " + lock + when));
      }
      if (function.exits.stream()
          .allMatch(exit -> exit.releases.isEmpty() && exit.leavesHeld.isEmpty())) {
        lines.add(
            lines.size() == before
                ? "  does nothing with locks"
                : "  leaves every lock as it found it");
      }
    }
    return lines;
  }

  /** The functions' graphs side by side. */
  @Override
  public Diagram diagram() {
    List<Diagram.Node> nodes = new ArrayList<>();
    List<Diagram.Edge> edges = new ArrayList<>();
    for (Summary function : functions) {
      int first = nodes.size();
      nodes.addAll(function.flow.nodes());
      function
          .flow
          .edges()
          .forEach(
              edge ->
                  edges.add(
                      new Diagram.Edge(
                          first + edge.from(), first + edge.to(), edge.label(), edge.style())));
    }
    return new Diagram(nodes, edges);
  }
}
