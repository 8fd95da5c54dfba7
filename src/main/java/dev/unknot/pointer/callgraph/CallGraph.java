package dev.unknot.pointer.callgraph;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls of the code that the roots can reach. */
public final class CallGraph {
  /** The most targets that an operations table or a set of handlers usually has. */
  public static final int MAX_NARROW = 12;

  private final List<Call> calls;
  private final List<Root> roots;

  /** The calls through a row of one global table, every row of which is there to be called. */
  private final Set<Site> tableCalls;

  private final int indirectCalls;
  private final int unresolvedCalls;
  private final List<List<Global>> components = new ArrayList<>();

  /** What is known of each function, by its id. */
  private final Vertex[] vertices;

  private static final class Vertex {
    final List<Call> outgoing = new ArrayList<>(0);
    final List<Call> incoming = new ArrayList<>(0);
    final Int2ObjectMap<List<Call>> bySite = new Int2ObjectOpenHashMap<>(0);
    int component = -1;
  }

  CallGraph(
      List<Global> functions,
      List<Call> calls,
      List<Root> roots,
      Set<Site> tableCalls,
      int indirectCalls,
      int unresolvedCalls) {
    this.calls =
        calls.stream()
            .sorted(Comparator.comparing(Call::site).thenComparing(call -> call.callee().id()))
            .toList();
    this.roots = roots;
    this.tableCalls = tableCalls;
    this.indirectCalls = indirectCalls;
    this.unresolvedCalls = unresolvedCalls;
    // The last vertex stands for every function that no root reaches.
    vertices = new Vertex[functions.stream().mapToInt(Global::id).max().orElse(0) + 2];
    Arrays.fill(vertices, new Vertex());
    functions.forEach(function -> vertices[function.id()] = new Vertex());
    for (Call call : this.calls) {
      vertex(call.caller())
          .bySite
          .computeIfAbsent(call.site().value(), unused -> new ArrayList<>(1))
          .add(call);
      vertex(call.caller()).outgoing.add(call);
      if (descends(call)) {
        vertex(call.callee()).incoming.add(call);
      }
    }
    findComponents(functions);
  }

  private Vertex vertex(Global function) {
    return vertices[Math.min(function.id(), vertices.length - 1)];
  }

  /** Whether the call runs the callee's code on the caller's thread. */
  public static boolean descends(Call call) {
    return call.entersBody() && call.kind() != Call.Kind.SPAWN;
  }

  /** Kosaraju's algorithm, which also orders each component's members with callees first. */
  private void findComponents(List<Global> functions) {
    List<Global> finished = new ArrayList<>();
    Set<Global> seen = new HashSet<>();
    functions.forEach(function -> postOrder(function, seen, finished));
    Map<Global, Integer> rank = new HashMap<>();
    finished.forEach(function -> rank.put(function, rank.size()));
    Set<Global> assigned = new HashSet<>();
    for (int i = finished.size() - 1; i >= 0; i--) {
      List<Global> component = new ArrayList<>();
      close(
          List.of(finished.get(i)),
          assigned,
          component::add,
          function -> callers(function).stream().map(Call::caller));
      component.sort(Comparator.comparing(function -> requireNonNull(rank.get(function))));
      if (!component.isEmpty()) {
        components.add(component);
      }
    }
    Collections.reverse(components);
    for (int i = 0; i < components.size(); i++) {
      for (Global function : components.get(i)) {
        vertex(function).component = i;
      }
    }
  }

  private void postOrder(Global function, Set<Global> seen, List<Global> finished) {
    if (seen.add(function)) {
      for (Call call : from(function)) {
        if (descends(call)) {
          postOrder(call.callee(), seen, finished);
        }
      }
      finished.add(function);
    }
  }

  private static void close(
      Collection<Global> start,
      Set<Global> seen,
      Consumer<Global> visit,
      java.util.function.Function<Global, Stream<Global>> next) {
    Deque<Global> work = new ArrayDeque<>(start);
    while (!work.isEmpty()) {
      Global function = work.pop();
      if (seen.add(function)) {
        visit.accept(function);
        next.apply(function).forEach(work::push);
      }
    }
  }

  /** The functions that make such a call, themselves or through their callees. */
  public Set<Global> reaching(Predicate<Call> wanted) {
    Set<Global> found = new HashSet<>();
    Deque<Call> work = new ArrayDeque<>();
    for (Call call : calls) {
      if (wanted.test(call)) {
        work.add(call);
      }
    }
    for (Call call = work.poll(); call != null; call = work.poll()) {
      if (found.add(call.caller())) {
        work.addAll(callers(call.caller()));
      }
    }
    return found;
  }

  /** The functions that run on the same thread as {@code start}, those included. */
  public Set<Global> reachableFrom(Collection<Global> start) {
    Set<Global> found = new LinkedHashSet<>();
    close(
        start,
        found,
        unused -> {},
        function -> from(function).stream().filter(CallGraph::descends).map(Call::callee));
    return found;
  }

  /** Every call, in the order of the code. */
  public List<Call> calls() {
    return calls;
  }

  public List<Call> at(Site site) {
    return vertex(site.function()).bySite.getOrDefault(site.value(), List.of());
  }

  /** The call at a site that can run only one function, if it is such a site. */
  public @Nullable Call only(Site site) {
    List<Call> found = at(site);
    return found.size() == 1 ? found.get(0) : null;
  }

  public List<Call> from(Global function) {
    return vertex(function).outgoing;
  }

  /** The calls that run a function on their own thread. */
  public List<Call> callers(Global function) {
    return vertex(function).incoming;
  }

  /** The strongly connected components, callees first. */
  public List<List<Global>> components() {
    return components;
  }

  /**
   * Whether a call is one of so many at its site that few of them can be meant in any one context.
   */
  public boolean isWide(Call call) {
    return call.resolution() != Call.Resolution.DIRECT
        && at(call.site()).size() > MAX_NARROW
        && !isThroughTable(call);
  }

  public boolean isThroughTable(Call call) {
    return tableCalls.contains(call.site());
  }

  /** Whether the callee may call back into the caller. */
  public boolean isRecursive(Call call) {
    return descends(call) && vertex(call.caller()).component == vertex(call.callee()).component;
  }

  public List<Root> roots() {
    return roots;
  }

  /** The functions that a library's clients call. */
  public Set<Global> exported() {
    return roots.stream()
        .filter(root -> root.kind() == Root.Kind.EXPORTED)
        .map(Root::function)
        .collect(Collectors.toSet());
  }

  public int indirectCalls() {
    return indirectCalls;
  }

  public int unresolvedCalls() {
    return unresolvedCalls;
  }
}
