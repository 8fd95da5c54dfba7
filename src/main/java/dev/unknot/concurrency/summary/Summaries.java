package dev.unknot.concurrency.summary;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockKinds;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.ir.Global;
import dev.unknot.model.Primitive;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.PathFlow;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What each function does to locks by the time it ends, computed bottom-up over the call graph. A
 * summary has one exit for each effect, with the facts by which a caller can tell them apart.
 */
public final class Summaries {

  private static final List<State<HeldSet>> UNLOCKED =
      List.of(State.start(HeldSet.EMPTY, Facts.NONE));

  private static final Pattern MOVABLE_GUARD = Pattern.compile("::(unique|shared)_lock$");

  private static final int MAX_RELAY = 48;

  private record Context(Global function, Facts constants) {}

  private final Paths paths;
  private final Budgets budgets;
  private final CallGraph calls;
  private final Locks locks;
  private final LockKinds kinds;
  private final LockTransfer transfer;
  private final Set<Global> relevant;
  private final Map<Global, PathFlow<HeldSet>> flows = new LinkedHashMap<>();
  private final Map<Global, List<Exit<HeldSet>>> exits = new HashMap<>();
  private final Map<Context, List<Exit<HeldSet>>> specialised = new HashMap<>();
  private final Map<Global, Set<LockId>> lostTrack = new HashMap<>();
  private final Map<List<LockId>, Set<Global>> hiding = new HashMap<>();
  private final Set<Call> sweeps = new HashSet<>();
  private final Set<Call> releasedInPlace = new HashSet<>();
  private final Set<Call> releasedByCallers = new HashSet<>();

  /** Exits with one effect are merged, and the acquisition of the first stands for the others. */
  private final Map<Call, Set<HeldLock>> standsFor = new HashMap<>();

  public Summaries(Paths paths, Locks locks, LockKinds kinds, HeldSets heldSets) {
    this.paths = paths;
    this.locks = locks;
    this.kinds = kinds;
    budgets = paths.terms().budgets();
    calls = paths.terms().memory().calls();
    transfer = new LockTransfer(this, paths, heldSets);
    relevant = calls.reaching(Summaries::synchronises);
    for (List<Global> component : calls.components()) {
      if (relevant.contains(component.get(0))) {
        summarise(component);
      }
    }
  }

  private static boolean synchronises(Call call) {
    Primitive primitive = call.primitive();
    return primitive != null
        && switch (primitive.role()) {
          case LOCK,
              LOCK_ALL,
              UNLOCK,
              WAIT,
              SIGNAL,
              SEMAPHORE_WAIT,
              SEMAPHORE_POST,
              BARRIER,
              JOIN,
              EXIT_THREAD ->
              true;
          default -> false;
        };
  }

  private void summarise(List<Global> component) {
    Set<Global> stale = new LinkedHashSet<>(component);
    for (int round = 1; !stale.isEmpty() && budgets.allows(Budget.SUMMARY_ROUNDS, round); round++) {
      for (Global function : component) {
        if (stale.remove(function)) {
          Set<Object> before = effects(exits.getOrDefault(function, List.of()));
          PathFlow<HeldSet> flow =
              paths.follow(function, State.start(HeldSet.EMPTY, Facts.NONE), transfer);
          flows.put(function, flow);
          List<Exit<HeldSet>> now = export(flow);
          exits.put(function, now);
          if (!effects(now).equals(before)) {
            calls.callers(function).stream()
                .filter(calls::isRecursive)
                .forEach(call -> stale.add(call.caller()));
          }
        }
      }
    }
  }

  private static Set<Object> effects(List<Exit<HeldSet>> ways) {
    return ways.stream()
        .map(Exit::property)
        .filter(set -> !set.isEmpty())
        .map(HeldSet::effect)
        .collect(Collectors.toSet());
  }

  private List<Exit<HeldSet>> export(PathFlow<HeldSet> flow) {
    List<Exit<HeldSet>> named = flow.exits().stream().map(this::nameForCallers).toList();
    Map<Object, Exit<HeldSet>> merged = new LinkedHashMap<>();
    for (Exit<HeldSet> exit : named) {
      List<Exit<HeldSet>> alike =
          named.stream()
              .filter(
                  other ->
                      other.ending() == Ending.RETURN
                          && (exit.ending() != Ending.RETURN
                              || exit.facts().and(other.facts()) != null))
              .toList();
      List<HeldLock> held =
          exit.property().held().stream()
              .map(
                  lock ->
                      alike.stream().allMatch(other -> other.property().holds(lock.path()))
                              && lock.doubt() == 0
                          ? lock
                          : lock.doubted())
              .filter(
                  lock ->
                      budgets.allows(
                              Budget.LEAKING_RETURNS, lock.doubt() - (isRelayed(lock) ? 1 : 0))
                          && budgets.allows(Budget.TERM_SIZE, lock.path().size()))
              .toList();
      List<Term> released =
          exit.property().released().stream()
              .filter(path -> budgets.allows(Budget.TERM_SIZE, path.size()))
              .toList();
      exit.property().held().stream()
          .filter(lock -> held.stream().noneMatch(kept -> kept.path().equals(lock.path())))
          .forEach(
              lock ->
                  lostTrack
                      .computeIfAbsent(lock.call().caller(), unused -> new HashSet<>())
                      .addAll(locks.of(lock.path())));
      HeldSet set = new HeldSet(held, released);
      Object key = List.of(exit.ending(), set.effect());
      if (merged.containsKey(key)
          || set.isEmpty()
          || budgets.allows(Budget.SUMMARY_EXITS, merged.size() + 1L)) {
        Exit<HeldSet> kept = merged.merge(key, exit.with(set), Exit::join);
        requireNonNull(kept)
            .property()
            .held()
            .forEach(
                first ->
                    held.stream()
                        .filter(
                            other ->
                                other.path().equals(first.path())
                                    && !other.call().equals(first.call()))
                        .forEach(
                            other ->
                                standsFor
                                    .computeIfAbsent(first.call(), unused -> new HashSet<>())
                                    .add(other)));
      }
    }
    return List.copyOf(merged.values());
  }

  /**
   * Whether a small wrapper hands on a lock that its callees only take, which is no leak of theirs.
   */
  private boolean isRelayed(HeldLock lock) {
    Call call = lock.call();
    return call.site().body().size() <= MAX_RELAY
        && call.resolution() == Call.Resolution.DIRECT
        && !calls.isRecursive(call)
        && lock.origin().stream().noneMatch(releasedInPlace::contains);
  }

  /** Names a lock by the result where it is part of the returned object, as after a lookup. */
  private Exit<HeldSet> nameForCallers(Exit<HeldSet> exit) {
    Term returned = exit.returned() == null ? null : exit.returned().erased();
    List<HeldLock> held = new ArrayList<>();
    for (HeldLock lock : exit.property().held()) {
      if (endsWithContainer(lock)) {
        continue;
      }
      held.add(
          returned == null || returned.isExportable() || returned.bits() != Long.SIZE
              ? lock
              : lock.at(byResult(lock.path(), returned)));
    }
    return exit.with(
        new HeldSet(
            held, exit.property().released().stream().map(locks::generalise).distinct().toList()));
  }

  private static Term byResult(Term path, Term returned) {
    if (path.base().equals(returned.base())) {
      return Term.RESULT.plus(path.offset() - returned.offset()).seenAs(path.view());
    }
    return path.map(part -> byResult(part, returned));
  }

  /** The exits that a call can take, or null if it leaves locks alone. */
  @Nullable List<Exit<HeldSet>> exits(Call call, State<HeldSet> state) {
    List<Exit<HeldSet>> general = exits.get(call.callee());
    if (general == null
        || general.stream()
            .allMatch(exit -> exit.property().isEmpty() && exit.ending() != Ending.EXIT_THREAD)) {
      return general == null || calls.isRecursive(call) ? null : general;
    }
    Facts constants =
        general.size() == 1 || calls.isRecursive(call) ? Facts.NONE : paths.inputs(call, state);
    if (constants.list().isEmpty()) {
      return general;
    }
    // Merged exits keep only the facts that they share, so constant arguments decide more when
    // known first.
    Context context = new Context(call.callee(), constants);
    List<Exit<HeldSet>> special = specialised.get(context);
    if (special == null) {
      special =
          export(paths.follow(call.callee(), State.start(HeldSet.EMPTY, constants), transfer));
      specialised.put(context, special);
    }
    return special;
  }

  /** Whether a path is known to be a semaphore that signals, which nobody holds. */
  boolean isSignal(Term path) {
    List<LockId> ids = locks.of(path);
    return !ids.isEmpty() && ids.stream().allMatch(kinds::isSignal);
  }

  /**
   * Whether a call releases, round by round, what a loop acquired. Its first round stands for all.
   */
  boolean isSweep(Call call) {
    return sweeps.contains(call);
  }

  void noteReleased(HeldLock lock, Call by) {
    if (!lock.path().isDefinite() && paths.terms().memory().shapes().repeats(by.site())) {
      sweeps.add(by);
    }
    releasedInPlace.add(lock.call());
    noteReleasedByCaller(lock.inner());
  }

  private void noteReleasedByCaller(@Nullable HeldLock lock) {
    for (HeldLock at = lock; at != null; at = at.inner()) {
      if (releasedByCallers.add(at.call())) {
        standsFor.getOrDefault(at.call(), Set.of()).forEach(this::noteReleasedByCaller);
      }
    }
  }

  /**
   * Whether a function may return with one of some locks held, although its summary has forgotten
   * that.
   */
  public boolean mayHide(Global function, List<LockId> ids) {
    return hiding
        .computeIfAbsent(
            ids,
            unused ->
                calls.reaching(
                    call -> LockId.mayAlias(ids, lostTrack.getOrDefault(call.caller(), Set.of()))))
        .contains(function);
  }

  /**
   * Whether a lock belongs to a guard that a loop put into a container, whose destructor the
   * function runs. Only a path on which that container is empty would keep the lock.
   */
  public boolean endsWithContainer(HeldLock lock) {
    if (!isReleasedInPlace(lock) || !lock.call().site().location().library()) {
      return false;
    }
    List<Call> origin = lock.origin();
    return origin.stream().anyMatch(call -> paths.terms().memory().shapes().repeats(call.site()))
        && origin.stream()
            .anyMatch(call -> call.site().location().isWithin(MOVABLE_GUARD) || call.constructs());
  }

  /** Whether the function that acquired a lock releases it on some path. */
  public boolean isReleasedInPlace(HeldLock lock) {
    return releasedInPlace.contains(lock.call());
  }

  /** Whether some caller releases a lock that a function leaves held. */
  public boolean isReleasedByCallers(HeldLock lock, Ending ending) {
    return exits(lock.call().caller()).stream()
        .filter(exit -> exit.ending() == ending)
        .flatMap(exit -> exit.property().held().stream())
        .anyMatch(
            other ->
                releasedByCallers.contains(other.call())
                    && (other.call().equals(lock.call())
                        || locks.mayAlias(other.path(), lock.path())));
  }

  /** The functions that reach a synchronisation call, callees first. */
  public Set<Global> functions() {
    return Collections.unmodifiableSet(flows.keySet());
  }

  public PathFlow<HeldSet> flow(Global function) {
    return requireNonNull(flows.get(function));
  }

  /** The states in which a call is made. */
  public Collection<State<HeldSet>> before(Call call) {
    PathFlow<HeldSet> flow = flows.get(call.caller());
    return flow == null ? List.of() : flow.before(call.site().value());
  }

  /** The states of a call or an access, also in a function that never synchronises. */
  public Collection<State<HeldSet>> anywhereBefore(Call call) {
    return flows.containsKey(call.caller()) ? before(call) : UNLOCKED;
  }

  /** A function's exits, for any arguments. */
  public List<Exit<HeldSet>> exits(Global function) {
    return exits.getOrDefault(function, List.of());
  }
}
