package dev.unknot.concurrency.lock;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.ContextWalker;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.LockKind;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.model.StaticKind;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds each lock's kind from its initialisation, and which semaphores serve as locks. */
public final class LockKinds {
  private static final long UNKNOWN_COUNT = -1;

  /** A use of a lock, seen from the first caller that names it and the setting that it is given. */
  private record Use(Global function, List<LockId> locks, List<Long> settings) {}

  private final Models models;
  private final Terms terms;
  private final Memory memory;
  private final Locks locks;
  private final Map<LockClass, Map<LockId, Set<LockKind>>> kinds = new HashMap<>();
  private final Map<LockClass, Set<Long>> permits = new HashMap<>();
  private final Map<LockClass, Boolean> paired = new HashMap<>();
  private final Map<LockClass, Set<Global>> takers = new HashMap<>();
  private final Map<LockClass, Set<Global>> givers = new HashMap<>();
  private final Threads threads;

  public LockKinds(Program program, Models models, Terms terms, Locks locks, Threads threads) {
    this.models = models;
    this.terms = terms;
    this.locks = locks;
    this.threads = threads;
    memory = terms.memory();
    program.globals().forEach(global -> readInitializer(global, models.staticKinds()));
    for (Call call : memory.calls().calls()) {
      Primitive primitive = call.primitive();
      Term object = primitive == null ? null : terms.argument(call, primitive.object());
      if (primitive != null && object != null && call.kind() == Call.Kind.PLAIN) {
        read(call, primitive, object.erased());
      }
    }
  }

  private void read(Call call, Primitive primitive, Term object) {
    Term value = terms.argument(call, primitive.value());
    switch (primitive.role()) {
      case INIT -> readInit(call, primitive, object, value);
      case LOCK -> {
        LockKind kind = kindOf(primitive, call.site().location());
        if (kind != LockKind.NORMAL) {
          uses(call.site(), object, null).forEach(use -> record(use.locks, kind));
        }
      }
      case SEMAPHORE_INIT ->
          uses(call.site(), object, value)
              .forEach(
                  use ->
                      use.locks.forEach(
                          id ->
                              permits
                                  .computeIfAbsent(id.family(), unused -> new HashSet<>())
                                  .add(
                                      use.settings.size() == 1
                                          ? use.settings.get(0)
                                          : UNKNOWN_COUNT)));
      case SEMAPHORE_WAIT, SEMAPHORE_POST -> {
        for (Use use : uses(call.site(), object, null)) {
          for (LockId id : use.locks) {
            (call.is(Role.SEMAPHORE_WAIT) ? takers : givers)
                .computeIfAbsent(id.family(), unused -> new HashSet<>())
                .add(use.function);
            readStaticPermits(id);
          }
        }
      }
      default -> {}
    }
  }

  /** A semaphore that is a constant-initialised global starts with its count, as libc++'s does. */
  private void readStaticPermits(LockId id) {
    Place place = id.place();
    if (place != null && place.object().kind() == MemoryObject.Kind.GLOBAL) {
      place.object().owner().symbol().initializer().stream()
          .filter(datum -> datum.offset() == place.offset() && datum.symbol() < 0)
          .forEach(
              datum ->
                  permits
                      .computeIfAbsent(id.family(), unused -> new HashSet<>())
                      .add(datum.value()));
    }
  }

  /** The kind that a lock function implies, or else a function that it was inlined from. */
  private LockKind kindOf(@Nullable Primitive row, @Nullable Location code) {
    if (row != null && row.kind() != LockKind.NORMAL) {
      return row.kind();
    }
    return code == null ? LockKind.NORMAL : kindOf(models.ofInlined(code), code.inlinedAt());
  }

  private void readInit(Call call, Primitive primitive, Term object, @Nullable Term value) {
    Term attributes = terms.argument(call, primitive.attributes());
    if (attributes != null) {
      new ContextWalker(terms)
          .outwards(
              call.site(),
              List.of(object, attributes),
              Budget.LOCK_WRAPPERS,
              asked -> asked.paths().get(1).root().is(Term.Kind.PARAMETER))
          .forEach(answer -> readAttributes(answer.site(), answer.path(), answer.paths().get(1)));
      return;
    }
    for (Use use : uses(call.site(), object, value)) {
      record(use.locks, primitive, use.settings);
    }
  }

  private void readAttributes(Site site, Term object, Term attributes) {
    List<Call> setters = setters(site, attributes);
    if (setters.isEmpty()) {
      uses(site, object, null).forEach(use -> record(use.locks, LockKind.NORMAL));
    }
    for (Call setter : setters) {
      Primitive primitive = requireNonNull(setter.primitive());
      Term value = terms.argument(setter, primitive.value());
      List<Call> wrappers = wrappersOf(setter, site, attributes);
      if (wrappers.size() == 1 && value != null) {
        uses(site, object, terms.liftPath(value, wrappers.get(0)))
            .forEach(use -> record(use.locks, primitive, use.settings));
        continue;
      }
      boolean local = setter.caller().equals(site.function());
      List<Long> elsewhere =
          local
              ? List.of()
              : uses(setter.site(), attributes, value).stream()
                  .flatMap(use -> use.settings.stream())
                  .toList();
      if (local
          && !memory
              .shapes()
              .flow(site.function())
              .alwaysPrecedes(setter.site().value(), site.value())) {
        readConditional(setter, object, value);
        continue;
      }
      for (Use use : uses(site, object, local ? value : null)) {
        record(use.locks, primitive, local ? use.settings : elsewhere);
      }
    }
  }

  /**
   * The calls, always made before an initialisation, that pass its attributes to the function of a
   * setter.
   */
  private List<Call> wrappersOf(Call setter, Site site, Term attributes) {
    Term target = terms.argument(setter, requireNonNull(setter.primitive()).object());
    return memory.calls().from(site.function()).stream()
        .filter(
            call ->
                target != null
                    && call.callee().equals(setter.caller())
                    && terms.liftPath(target, call).equals(attributes.erased())
                    && memory
                        .shapes()
                        .flow(site.function())
                        .alwaysPrecedes(call.site().value(), site.value()))
        .toList();
  }

  /**
   * Reads a wrapper such as {@code init(lock, recursive)}, whose argument decides whether the
   * setter runs.
   */
  private void readConditional(Call setter, Term object, @Nullable Term value) {
    Body body = setter.site().body();
    int block = setter.site().block();
    int branch = body.terminator(memory.shapes().flow(setter.caller()).dominator(block));
    boolean guarded = body.op(branch) == Op.BRANCH && body.predecessors(block).length == 1;
    Term condition = guarded ? terms.of(setter.caller(), body.operand(branch, 0)) : null;
    long skips = body.successors(body.blockOf(branch))[0] == block ? 0 : 1;
    for (Use use : uses(setter.site(), object, condition)) {
      record(
          use.locks,
          requireNonNull(setter.primitive()),
          use.settings.equals(List.of(skips)) ? List.of() : constants(value));
    }
  }

  /** The calls that may have set these attributes last. */
  private List<Call> setters(Site site, Term attributes) {
    List<Call> found = new ArrayList<>();
    ControlFlow flow = memory.shapes().flow(site.function());
    Set<Place> places = terms.aliases().targets(attributes).places();
    for (Call call : attributes.is(Term.Kind.CONSTANT) ? List.<Call>of() : memory.calls().calls()) {
      Term target =
          call.is(Role.SET_KIND)
              ? terms.argument(call, requireNonNull(call.primitive()).object())
              : null;
      boolean local = call.caller().equals(site.function());
      if (target != null
          && (!local || flow.mayPrecede(call.site().value(), site.value()))
          && !Collections.disjoint(places, terms.aliases().targets(target).places())) {
        if (local && flow.alwaysPrecedes(call.site().value(), site.value())) {
          found.removeIf(earlier -> earlier.callee().equals(call.callee()));
        }
        found.add(call);
      }
    }
    return found;
  }

  private List<Use> uses(Site site, Term object, @Nullable Term setting) {
    return new ContextWalker(terms)
            .outwards(
                site,
                setting == null ? List.of(object) : List.of(object, setting),
                Budget.LOCK_WRAPPERS,
                asked ->
                    locks.isPassedThrough(asked.path())
                        || (setting != null
                            && asked.paths().get(1).mentions(part -> part.is(Term.Kind.PARAMETER))))
            .stream()
            .map(
                answer ->
                    new Use(
                        answer.site().function(),
                        locks.of(answer.path()),
                        constants(setting == null ? null : answer.paths().get(1))))
            .toList();
  }

  private List<Long> constants(@Nullable Term setting) {
    return setting == null
        ? List.of()
        : terms.aliases().choices(setting).stream()
            .filter(term -> term.is(Term.Kind.CONSTANT))
            .map(Term::number)
            .toList();
  }

  private void readInitializer(Global global, List<StaticKind> rows) {
    for (Symbol.Datum datum : global.symbol().initializer()) {
      for (StaticKind row : rows) {
        LockKind kind =
            datum.symbol() < 0 && datum.bytes() > 0 ? row.kinds().get(datum.value()) : null;
        View whole = kind == null ? null : memory.layouts().start(global.symbol().type());
        long start = datum.offset() - row.offset();
        if (kind != null
            && start >= 0
            && ((whole == null || !hasDebugInfo(global))
                ? start == 0
                : startsWith(new View(whole.type(), start), row.type()))) {
          record(
              locks.of(
                  Term.global(global).plus(start).seenAs(memory.layouts().shift(whole, start))),
              kind);
        }
      }
    }
  }

  private static boolean hasDebugInfo(Global global) {
    return global.symbol().location().line() > 0;
  }

  private boolean startsWith(View view, String type) {
    for (View at = view; at != null; at = memory.layouts().enter(at)) {
      if (at.offset() == 0 && at.type() instanceof Type.Named named && named.name().equals(type)) {
        return true;
      }
    }
    return false;
  }

  private void record(List<LockId> ids, Primitive primitive, List<Long> settings) {
    if (settings.isEmpty()) {
      record(ids, primitive.kind());
    }
    settings.forEach(
        setting -> record(ids, primitive.kinds().getOrDefault(setting, primitive.kind())));
  }

  private void record(List<LockId> ids, LockKind kind) {
    for (LockId id : ids) {
      kinds
          .computeIfAbsent(id.family(), unused -> new HashMap<>())
          .computeIfAbsent(id, unused -> EnumSet.noneOf(LockKind.class))
          .add(kind);
    }
  }

  /** The results by which a call says that it has got one of some locks from an owner that died. */
  public Range recoveries(Call call, List<LockId> ids) {
    return models.behaviourOf(call.callee().symbol()).recovers().stream()
        .filter(result -> mayBe(ids, LockKind.ROBUST))
        .map(Range::of)
        .reduce(Range.NONE, Range::union);
  }

  /** Whether any of the locks may have been set up as that kind. */
  public boolean mayBe(List<LockId> ids, LockKind kind) {
    return ids.stream()
        .anyMatch(
            id ->
                kinds.getOrDefault(id.family(), Map.of()).entrySet().stream()
                    .anyMatch(
                        entry -> entry.getValue().contains(kind) && entry.getKey().mayAlias(id)));
  }

  /**
   * Whether a semaphore is a mutex, or starts at 1 and is given back by the threads that take it.
   */
  public boolean servesAsLock(LockId id) {
    LockClass family = id.family();
    return kinds.containsKey(family)
        || (Set.of(1L).equals(permits.get(family)) && isPaired(family));
  }

  private boolean isPaired(LockClass family) {
    boolean library = threads.all().stream().anyMatch(thread -> thread.is(Root.Kind.EXPORTED));
    return paired.computeIfAbsent(
        family,
        unused ->
            threadsOf(takers.get(family)).equals(threadsOf(givers.get(family)))
                || (library && Objects.equals(takers.get(family), givers.get(family))));
  }

  /**
   * Whether a semaphore starts with a permit for each thread that borrows one, so that none waits.
   */
  public boolean hasEnoughPermits(LockId id) {
    if (!isSemaphore(id) || !isPaired(id.family())) {
      return false;
    }
    List<ThreadInstance> users =
        threadsOf(takers.get(id.family())).stream()
            .flatMap(entry -> threads.startingIn(entry).stream())
            .toList();
    return users.stream().allMatch(ThreadInstance::isUnique)
        && permits.getOrDefault(id.family(), Set.of(0L)).stream()
            .allMatch(count -> count >= users.size());
  }

  /** Whether a semaphore is known to start at 0, so that the first wait needs a post. */
  public boolean startsEmpty(LockId id) {
    return Set.of(0L).equals(permits.get(id.family()));
  }

  public boolean hasSemaphores() {
    return !takers.isEmpty() || !givers.isEmpty();
  }

  /** Whether this is a semaphore that threads wait on for each other, which nobody holds. */
  public boolean isSignal(LockId id) {
    return isSemaphore(id) && !servesAsLock(id);
  }

  public boolean isSemaphoreLock(LockId id) {
    return isSemaphore(id) && servesAsLock(id);
  }

  private boolean isSemaphore(LockId id) {
    return takers.containsKey(id.family()) || givers.containsKey(id.family());
  }

  private Set<Global> threadsOf(@Nullable Set<Global> functions) {
    Set<Global> reaching =
        functions == null
            ? Set.of()
            : memory.calls().reaching(call -> functions.contains(call.caller()));
    return threads.entries().stream().filter(reaching::contains).collect(Collectors.toSet());
  }
}
