package dev.unknot.concurrency.thread;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.context.ContextWalker;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists the threads by walking from each root, and from each thread found, down to the spawns. */
public final class Threads {

  private final Terms terms;
  private final CallGraph calls;

  /** The functions that are spawned or called back. */
  private final Set<Global> handedOver;

  private final List<ThreadInstance> threads = new ArrayList<>();
  private final Map<Global, List<ThreadInstance>> byEntry = new LinkedHashMap<>();
  private final Map<Targets, List<ThreadInstance>> byHandle = new HashMap<>();
  private final Map<Site, List<ThreadInstance>> bySpawn = new HashMap<>();
  private final Map<ThreadInstance, Optional<Term>> handleAddresses = new HashMap<>();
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
    threads.stream()
        .filter(thread -> !thread.chain().isEmpty())
        .forEach(
            thread ->
                bySpawn
                    .computeIfAbsent(thread.chain().innermost().site(), unused -> new ArrayList<>())
                    .add(thread));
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
      threads.add(
          new ThreadInstance(
              threads.size(), root.function(), root, null, CallingContext.EMPTY, once));
    }
    for (Call spawn : contextFree) {
      for (CallingContext chain : namingChains(spawn)) {
        if (chain.choosesCallee(terms)) {
          threads.add(
              new ThreadInstance(
                  threads.size(), spawn.callee(), null, null, chain, runsOnce(chain)));
        }
      }
    }
    int known = contextFree.size();
    for (int i = 0; i < threads.size() && contextFree.size() == known; i++) {
      ThreadInstance parent = threads.get(i);
      new ContextWalker(terms)
          .inwards(
              parent.entry(),
              ContextWalker.Order.DEPTH_FIRST,
              call ->
                  needsContext(call)
                      || (CallGraph.descends(call) && spawning.contains(call.callee())),
              chain -> visit(parent, chain));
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
   * The chains from the calls that name a thread's function down to a spawn; the spawn alone if
   * some do not.
   */
  private List<CallingContext> namingChains(Call spawn) {
    List<ContextWalker.Question> ends =
        new ContextWalker(terms)
            .outwards(
                spawn.site(),
                List.of(),
                Budget.SPAWN_WRAPPERS,
                end -> !namesFunction(end.context()));
    List<CallingContext> named =
        ends.stream()
            .map(ContextWalker.Question::context)
            .filter(this::namesFunction)
            .map(context -> context.then(spawn))
            .toList();
    boolean whole =
        ends.stream()
            .allMatch(
                end ->
                    namesFunction(end.context()) || calls.callers(end.site().function()).isEmpty());
    return whole && !named.isEmpty() && terms.budgets().allows(Budget.SPAWN_CONTEXTS, named.size())
        ? named
        : List.of(CallingContext.of(spawn));
  }

  private boolean namesFunction(CallingContext context) {
    return !context.isEmpty()
        && IntStream.range(0, context.get(0).arguments())
            .anyMatch(i -> isFunction(terms.argument(context.get(0), i)));
  }

  private static boolean isFunction(@Nullable Term term) {
    return term != null && term.is(Term.Kind.GLOBAL) && term.owner().isFunction();
  }

  /**
   * Lists the thread that a chain's last call starts, or else says whether to look into its callee.
   */
  private boolean visit(ThreadInstance parent, CallingContext chain) {
    Call call = chain.innermost();
    boolean spawns = needsContext(call);
    if (!isChosen(parent, chain)) {
      return false;
    }
    boolean recurs =
        chain.callers().contains(call)
            || (spawns && Collections.indexOfSubList(parent.lineage(), chain) >= 0);
    if (recurs
        || !terms.budgets().allows(Budget.SPAWN_STEPS, steps++)
        || (spawns
            && !terms
                .budgets()
                .allows(Budget.SPAWN_CONTEXTS, contexts.merge(call, 1, Integer::sum)))) {
      giveUpContexts(call);
      return false;
    } else if (spawns) {
      boolean unique =
          parent.isUnique()
              && chain.stream().noneMatch(link -> terms.memory().shapes().repeats(link.site()));
      threads.add(new ThreadInstance(threads.size(), call.callee(), null, parent, chain, unique));
    }
    return !spawns;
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

  private boolean isChosen(ThreadInstance parent, CallingContext chain) {
    if (chain.innermost().resolution() != Call.Resolution.POINTER) {
      return true;
    }
    CallingContext whole = parent.lineage().then(chain);
    boolean fromClient =
        parent.top().is(Root.Kind.EXPORTED) && whole.selector(terms).is(Term.Kind.PARAMETER);
    return !fromClient && whole.choosesCallee(terms);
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
    return byHandle.computeIfAbsent(
        terms.aliases().targets(handle),
        targets ->
            targets.places().stream()
                .map(Place::object)
                .filter(object -> object.kind() == MemoryObject.Kind.THREAD)
                .flatMap(object -> owners(object).stream())
                .distinct()
                .toList());
  }

  /**
   * The threads that a join may wait for. One whose handle is kept at that very address is the one.
   */
  public List<ThreadInstance> joinedBy(Term handle) {
    terms.budgets().requireTime();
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
    return handleAddresses
        .computeIfAbsent(
            thread,
            unused ->
                Optional.ofNullable(handleAddress(thread.lineage().innermost()))
                    .map(address -> thread.lineage().callers().liftPath(address, terms)))
        .orElse(null);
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

  private List<ThreadInstance> owners(MemoryObject handle) {
    terms.budgets().requireTime();
    return bySpawn.getOrDefault(handle.site(), List.of()).stream()
        .filter(thread -> thread.hasHandle(handle, terms.memory().pointsTo()))
        .toList();
  }
}
