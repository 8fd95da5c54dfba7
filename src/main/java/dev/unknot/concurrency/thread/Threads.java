package dev.unknot.concurrency.thread;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Global;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the threads by walking from each root, and from each thread found, down to the spawns. */
public final class Threads {
  /** A spawn with more contexts than this is taken to happen anywhere, any number of times. */
  private static final int MAX_CONTEXTS = 64;

  private static final int MAX_STEPS = 50_000;
  private static final int MAX_WRAPPERS = 3;

  private final Terms terms;
  private final CallGraph calls;

  /** The functions that are spawned or called back. */
  private final Set<Global> handedOver;

  private final List<ThreadInstance> threads = new ArrayList<>();
  private final Map<Global, List<ThreadInstance>> byEntry = new LinkedHashMap<>();
  private final Map<MemoryObject, List<ThreadInstance>> byHandle = new HashMap<>();
  private final Set<Call> contextFree = new LinkedHashSet<>();
  private final Map<Call, Integer> contexts = new HashMap<>();
  private Set<Global> spawning = Set.of();
  private int steps;

  public Threads(Terms terms) {
    this.terms = terms;
    calls = terms.memory().calls();
    handedOver =
        calls.calls().stream()
            .filter(call -> call.kind() != Call.Kind.PLAIN)
            .map(Call::callee)
            .collect(Collectors.toSet());
    int known;
    do {
      known = contextFree.size();
      enumerate();
    } while (contextFree.size() > known);
    threads.forEach(
        thread -> byEntry.computeIfAbsent(thread.entry(), unused -> new ArrayList<>()).add(thread));
  }

  private boolean needsContext(Call call) {
    return call.kind() == Call.Kind.SPAWN && call.entersBody() && !contextFree.contains(call);
  }

  private void enumerate() {
    threads.clear();
    contexts.clear();
    steps = 0;
    spawning = calls.reaching(this::needsContext);
    Set<Global> spawned =
        calls.calls().stream()
            .filter(call -> call.kind() == Call.Kind.SPAWN)
            .map(Call::callee)
            .collect(Collectors.toSet());
    for (Root root : calls.roots()) {
      if (root.kind() == Root.Kind.EXPORTED && spawned.contains(root.function())) {
        continue; // A library starts its own threads; clients do not call them.
      }
      boolean once =
          root.kind() == Root.Kind.MAIN
              || root.kind() == Root.Kind.STARTUP
              || root.kind() == Root.Kind.SHUTDOWN;
      threads.add(new ThreadInstance(threads.size(), root.function(), root, null, List.of(), once));
    }
    for (Call spawn : contextFree) {
      List<List<Call>> named = namingChains(List.of(spawn), MAX_WRAPPERS);
      for (List<Call> chain : named == null || named.isEmpty() ? List.of(List.of(spawn)) : named) {
        Term pointer =
            ThreadInstance.liftPath(
                terms.of(spawn.caller(), spawn.selector()),
                chain.subList(0, chain.size() - 1),
                terms);
        if (terms.aliases().mayBeOneOf(pointer, Range.of(spawn.callee()))) {
          threads.add(
              new ThreadInstance(
                  threads.size(), spawn.callee(), null, null, chain, runsOnce(chain)));
        }
      }
    }
    int known = contextFree.size();
    for (int i = 0; i < threads.size() && contextFree.size() == known; i++) {
      walk(threads.get(i), threads.get(i).entry(), new ArrayList<>());
    }
  }

  /** Whether the only way to a chain of calls is one from main that passes no loop. */
  private boolean runsOnce(List<Call> chain) {
    Global function = chain.get(0).caller();
    List<Call> callers = calls.callers(function);
    List<Root> roots =
        calls.roots().stream().filter(root -> root.function().equals(function)).toList();
    if (chain.stream()
            .anyMatch(
                call -> terms.memory().shapes().repeats(call.site()) || calls.isRecursive(call))
        || handedOver.contains(function)) {
      return false;
    }
    return roots.isEmpty()
        ? callers.size() == 1 && runsOnce(callers)
        : callers.isEmpty() && roots.get(0).kind() == Root.Kind.MAIN;
  }

  /**
   * The chains from the calls that name a thread's function down to a spawn, or null if some do
   * not.
   */
  private @Nullable List<List<Call>> namingChains(List<Call> chain, int depth) {
    Call first = chain.get(0);
    boolean given =
        IntStream.range(0, first.arguments()).anyMatch(i -> isFunction(terms.argument(first, i)));
    if (chain.size() > 1 && given) {
      return List.of(chain);
    }
    List<List<Call>> found = new ArrayList<>();
    for (Call caller : calls.callers(first.caller())) {
      List<List<Call>> longer =
          depth == 0
              ? null
              : namingChains(Stream.concat(Stream.of(caller), chain.stream()).toList(), depth - 1);
      if (longer == null) {
        return null;
      }
      found.addAll(longer);
    }
    return (found.isEmpty() && chain.size() == 1) || found.size() > MAX_CONTEXTS ? null : found;
  }

  private static boolean isFunction(@Nullable Term term) {
    return term != null && term.is(Term.Kind.GLOBAL) && term.owner().isFunction();
  }

  private void walk(ThreadInstance parent, Global function, List<Call> chain) {
    for (Call call : calls.from(function)) {
      boolean spawns = needsContext(call);
      if (!spawns && !(CallGraph.descends(call) && spawning.contains(call.callee()))) {
        continue;
      }
      boolean recurs =
          chain.contains(call)
              || (spawns && Collections.indexOfSubList(parent.lineage(), append(chain, call)) >= 0);
      if (!isChosen(call, parent, chain)) {
        continue;
      }
      if (recurs
          || steps++ > MAX_STEPS
          || (spawns && contexts.merge(call, 1, Integer::sum) > MAX_CONTEXTS)) {
        giveUpContexts(call);
      } else if (spawns) {
        List<Call> whole = append(chain, call);
        boolean unique =
            parent.isUnique()
                && whole.stream().noneMatch(link -> terms.memory().shapes().repeats(link.site()));
        threads.add(new ThreadInstance(threads.size(), call.callee(), null, parent, whole, unique));
      } else {
        walk(parent, call.callee(), append(chain, call));
      }
    }
  }

  private static List<Call> append(List<Call> chain, Call call) {
    return Stream.concat(chain.stream(), Stream.of(call)).toList();
  }

  private void giveUpContexts(Call call) {
    if (call.kind() == Call.Kind.SPAWN) {
      contextFree.add(call);
    } else {
      for (Global function : calls.reachableFrom(List.of(call.callee()))) {
        calls.from(function).stream().filter(this::needsContext).forEach(contextFree::add);
      }
    }
    spawning = calls.reaching(this::needsContext);
  }

  /** Whether, in this context, the pointer that an indirect call goes through can be its callee. */
  private boolean isChosen(Call call, ThreadInstance parent, List<Call> chain) {
    if (call.resolution() != Call.Resolution.POINTER) {
      return true;
    }
    Term pointer =
        parent.liftPath(
            ThreadInstance.liftPath(terms.of(call.caller(), call.selector()), chain, terms), terms);
    boolean fromClient = pointer.is(Term.Kind.PARAMETER) && parent.top().is(Root.Kind.EXPORTED);
    return !fromClient && terms.aliases().mayBeOneOf(pointer, Range.of(call.callee()));
  }

  public List<ThreadInstance> all() {
    return Collections.unmodifiableList(threads);
  }

  /** The functions in which threads start. */
  public Set<Global> entries() {
    return Collections.unmodifiableSet(byEntry.keySet());
  }

  public List<ThreadInstance> startingIn(Global function) {
    return byEntry.getOrDefault(function, List.of());
  }

  /** The threads whose handle a term may be. */
  public List<ThreadInstance> withHandle(Term handle) {
    return terms.aliases().targets(handle).places().stream()
        .map(Place::object)
        .filter(object -> object.kind() == MemoryObject.Kind.THREAD)
        .flatMap(
            object ->
                byHandle
                    .computeIfAbsent(
                        object,
                        unused ->
                            threads.stream()
                                .filter(
                                    thread -> thread.hasHandle(object, terms.memory().pointsTo()))
                                .toList())
                    .stream())
        .distinct()
        .toList();
  }

  /**
   * The threads that a join may wait for. One whose handle is kept at that very address is the one.
   */
  public List<ThreadInstance> joinedBy(Term handle) {
    List<ThreadInstance> candidates = withHandle(handle);
    List<ThreadInstance> exact =
        !handle.is(Term.Kind.LOAD)
            ? List.of()
            : candidates.stream()
                .filter(thread -> handle.part(0).equals(handleAddress(thread)))
                .toList();
    List<ThreadInstance> alike =
        candidates.stream()
            .filter(
                thread ->
                    handle.is(Term.Kind.LOAD)
                        && isSameMember(handle.part(0), handleAddress(thread)))
            .toList();
    return !exact.isEmpty() ? exact : !alike.isEmpty() ? alike : candidates;
  }

  private boolean isSameMember(Term first, @Nullable Term second) {
    View one = first.view();
    View other = second == null ? null : second.view();
    if (one == null || other == null) {
      return false;
    }
    List<Field> path = terms.memory().layouts().path(one);
    List<Field> otherPath = terms.memory().layouts().path(other);
    return !path.isEmpty()
        && !otherPath.isEmpty()
        && (Collections.indexOfSubList(path, otherPath) >= 0
            || Collections.indexOfSubList(otherPath, path) >= 0);
  }

  /**
   * Where a thread's spawn stores its handle, in the terms of the first function of its lineage.
   */
  @Nullable Term handleAddress(ThreadInstance thread) {
    List<Call> lineage = thread.lineage();
    Term address = handleAddress(lineage.get(lineage.size() - 1));
    return address == null
        ? null
        : ThreadInstance.liftPath(address, lineage.subList(0, lineage.size() - 1), terms);
  }

  /** Where a spawn stores its handle, in the terms of its own function. */
  @Nullable Term handleAddress(Call spawn) {
    for (Call call : calls.at(spawn.site())) {
      Primitive primitive = call.primitive();
      if (primitive != null && primitive.object() >= 0) {
        return terms.argument(call, primitive.object());
      }
    }
    return null;
  }

  /** The handle that a join is given. */
  public @Nullable Term handle(Call join) {
    Primitive primitive = requireNonNull(join.primitive());
    Term given = terms.argument(join, primitive.object());
    return given == null || !primitive.indirect()
        ? given
        : terms.read(join.site(), given, Long.SIZE);
  }
}
