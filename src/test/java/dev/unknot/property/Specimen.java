package dev.unknot.property;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.alg.cycle.CycleDetector;
import org.jgrapht.graph.DefaultDirectedGraph;
import org.jgrapht.graph.DefaultEdge;
import org.jspecify.annotations.Nullable;

/** A well-formed program: its text, and what it can do under every input. */
final class Specimen {
  private final Listing listing;

  /** The threads under each value of the inputs. */
  private final List<List<List<Instruction>>> runs = new ArrayList<>();

  private @Nullable List<Deadlock> deadlocks;

  /** Throws {@link Flattener.IllFormedException} if the program misuses a lock or a thread. */
  Specimen(Routine main) {
    listing = new Listing(main);
    for (int inputs = 0; inputs < (1 << Value.Input.COUNT); inputs++) {
      runs.add(Flattener.flatten(main, listing, inputs));
    }
  }

  Listing listing() {
    return listing;
  }

  /** An upper bound on the combinations of positions in one run. */
  long size() {
    return runs.stream()
        .mapToLong(threads -> threads.stream().mapToLong(List::size).reduce(1, (a, b) -> a * b))
        .max()
        .orElseThrow();
  }

  /** The steps of every thread under every input, whether or not they are reached. */
  private Stream<Instruction> steps() {
    return runs.stream().flatMap(List::stream).flatMap(List::stream);
  }

  private List<Instruction> acquisitions() {
    return steps().filter(step -> step.kind() == Instruction.Kind.LOCK).toList();
  }

  boolean relocks() {
    return acquisitions().stream().anyMatch(step -> step.excludes(step));
  }

  /** Whether the lock graph has a cycle, with no regard to threads, modes or inputs. */
  boolean hasLockCycle() {
    Graph<String, DefaultEdge> graph = new DefaultDirectedGraph<>(DefaultEdge.class);
    for (Instruction step : acquisitions()) {
      step.held().forEach(hold -> Graphs.addEdgeWithVertices(graph, hold.lock(), step.subject()));
    }
    return new CycleDetector<>(graph).detectCycles();
  }

  /** What a blocking call with this stack of lines can wait for. */
  Set<String> awaitedAt(List<Integer> stack) {
    return steps()
        .filter(step -> step.mayBlock() && step.stack().equals(stack))
        .map(Instruction::subject)
        .collect(toSet());
  }

  /** Whether the program can hang, but in no ring. */
  boolean onlyStrands() {
    return !deadlocks().isEmpty() && deadlocks().stream().allMatch(d -> d.kind() == Shape.STRANDED);
  }

  /** One deadlock for each key that has one under some input and schedule. */
  List<Deadlock> deadlocks() {
    if (deadlocks == null) {
      deadlocks = explore();
    }
    return deadlocks;
  }

  private List<Deadlock> explore() {
    Map<Deadlock.Key, Deadlock> found = new LinkedHashMap<>();
    for (int inputs = 0; inputs < runs.size(); inputs++) {
      if (runs.indexOf(runs.get(inputs)) == inputs) {
        Explorer.deadlocks(runs.get(inputs), inputs)
            .forEach(deadlock -> found.putIfAbsent(deadlock.key(), deadlock));
      }
    }
    return List.copyOf(found.values());
  }
}
