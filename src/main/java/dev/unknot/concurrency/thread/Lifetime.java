package dev.unknot.concurrency.thread;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.Outcome;
import dev.unknot.symbolic.flow.PathFlow;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.flow.Transfer;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows, through the code of one thread (the observer), whether another (the subject) may be
 * running.
 */
final class Lifetime {

  /**
   * Which threads of the subject's line may be running.
   *
   * @param latest the one started last
   * @param earlier those started before it, as {@linkplain Sweep#slots slots}
   * @param lost one whose handle was overwritten, so that no join ends it
   */
  private record Life(boolean latest, long earlier, boolean lost) {
    static final Life NONE = new Life(false, 0, false);
  }

  private record Entry(CallingContext context, Life life) {}

  private final Paths paths;
  private final Terms terms;
  private final Threads threads;
  private final RunMarkers markers;
  private final ThreadInstance observer;

  /** The observer's child on the way to the subject, if the observer is its ancestor. */
  private final @Nullable ThreadInstance child;

  /** The threads whose end implies the subject's. */
  private final List<ThreadInstance> keepers;

  private final Life initial;
  private final @Nullable Term childHandle;
  private final @Nullable Sweep childSweep;
  private final Set<Global> joining;
  private final Handles handles;
  private final Map<Global, List<Term>> joinedIn = new HashMap<>();
  private final Map<Entry, PathFlow<Life>> flows = new HashMap<>();

  Lifetime(
      Paths paths,
      Threads threads,
      RunMarkers markers,
      ThreadInstance subject,
      ThreadInstance observer,
      List<ThreadInstance> keepers,
      boolean running) {
    this.paths = paths;
    this.threads = threads;
    this.markers = markers;
    this.observer = observer;
    this.keepers = keepers;
    terms = paths.terms();
    terms.budgets().requireTime();
    child = subject.below(observer);
    handles =
        new Handles(
            terms, subject.lineage().stream().map(Call::callee).collect(Collectors.toSet()));
    initial = running ? new Life(child == null, 0, child != null) : Life.NONE;
    childHandle = child == null ? null : threads.handleAddress(child);
    childSweep = childHandle == null ? null : Sweep.of(childHandle, terms);
    joining =
        terms
            .memory()
            .calls()
            .reaching(call -> call.is(Role.JOIN) && terms.blocks(call) && mayConcern(call));
  }

  private boolean mayConcern(Call join) {
    Term handle = threads.handle(join);
    List<ThreadInstance> joined = handle == null ? List.of() : threads.withHandle(handle);
    return !Collections.disjoint(joined, keepers);
  }

  /** The handles that a call joins, in its caller's terms. */
  private List<Term> handlesJoinedBy(Call call) {
    if (call.is(Role.JOIN) && terms.blocks(call)) {
      return Stream.ofNullable(threads.handle(call)).map(Term::erased).toList();
    }
    if (!CallGraph.descends(call) || !joining.contains(call.callee())) {
      return List.of();
    }
    List<Term> inside = joinedIn.putIfAbsent(call.callee(), List.of());
    if (inside == null) {
      inside =
          terms
              .budgets()
              .limit(
                  Budget.JOINED_HANDLES,
                  terms.memory().calls().from(call.callee()).stream()
                      .flatMap(inner -> handlesJoinedBy(inner).stream())
                      .distinct());
      joinedIn.put(call.callee(), inside);
    }
    return inside.stream().map(handle -> terms.liftPath(handle, call)).toList();
  }

  boolean mayRunAt(CallingContext position) {
    if (child == null && joining.isEmpty()) {
      return true;
    }
    Set<Life> lives = Set.of(initial);
    for (int depth = 0; depth < position.size(); depth++) {
      CallingContext context = position.above(depth);
      if (depth > 0 && !matters(context)) {
        break;
      }
      Set<Life> next = new HashSet<>();
      for (Life life : lives) {
        PathFlow<Life> flow = flow(context, life);
        flow.before(position.get(depth).site().value())
            .forEach(state -> next.add(state.property()));
        if (!flow.isComplete()) {
          return true;
        }
      }
      lives = next;
    }
    return lives.stream().anyMatch(life -> !life.equals(Life.NONE));
  }

  /** Whether the subject may still run when the observer ends. */
  boolean mayRunAtEnd() {
    return flow(CallingContext.EMPTY, initial).exits().stream()
        .anyMatch(exit -> exit.ending() != Ending.THROW && !exit.property().equals(Life.NONE));
  }

  private boolean matters(CallingContext context) {
    return joining.contains(context.innermost().callee()) || leadsToChild(context);
  }

  private boolean leadsToChild(CallingContext context) {
    return child != null
        && context.size() < child.chain().size()
        && child.chain().subList(0, context.size()).equals(context);
  }

  private PathFlow<Life> flow(CallingContext context, Life life) {
    Entry entry = new Entry(context, life);
    PathFlow<Life> flow = flows.get(entry);
    if (flow == null) {
      Global function = context.isEmpty() ? observer.entry() : context.innermost().callee();
      flow =
          paths.follow(function, State.start(life, Facts.NONE), new Step(entry.context, function));
      flows.put(entry, flow);
    }
    return flow;
  }

  /** The transfer of one function in one context. */
  private final class Step implements Transfer<Life> {
    private final CallingContext context;
    private final Global function;
    private final ControlFlow flow;

    /** For each loop that joins a different thread in each round, the handles that it goes over. */
    private final Map<Integer, List<Term>> sweeping = new TreeMap<>();

    Step(CallingContext context, Global function) {
      this.context = context;
      this.function = function;
      flow = terms.memory().shapes().flow(function);
      for (Call call : terms.memory().calls().from(function)) {
        int loop = flow.loopOf(call.site().block());
        if (loop < 0 || startsChildIn(loop)) {
          continue;
        }
        for (Term handle : handlesJoinedBy(call)) {
          if (terms.variesIn(function, loop, handle)) {
            sweeping.computeIfAbsent(loop, unused -> new ArrayList<>()).add(toTop(handle));
          }
        }
      }
    }

    /** What a loop that starts threads joins is a temporary, or the thread that it replaces. */
    private boolean startsChildIn(int loop) {
      return child != null
          && leadsToChild(context)
          && flow.inLoop(loop, child.chain().get(context.size()).site().block());
    }

    private Term toTop(Term term) {
      return observer.lineage().then(context).liftPath(term, terms);
    }

    @Override
    public @Nullable List<Outcome<Life>> call(Call call, State<Life> state) {
      Life life = state.property();
      if (call.is(Role.SPAWN)) {
        return spawn(call, state);
      }
      Term handle = call.is(Role.JOIN) && terms.blocks(call) ? threads.handle(call) : null;
      if (handle != null) {
        return List.of(
            new Outcome<>(Ending.RETURN, state.become(joinHere(life, state.resolve(handle)))));
      }
      CallingContext deeper = context.then(call);
      if (!CallGraph.descends(call)
          || !(leadsToChild(deeper)
              || (joining.contains(call.callee())
                  && !life.equals(Life.NONE)
                  && !context.contains(call)
                  && terms.budgets().allows(Budget.JOIN_FLOWS, flows.size() + 1L)))) {
        return null;
      }
      List<Outcome<Life>> outcomes = new ArrayList<>();
      for (Exit<Life> exit : flow(deeper, life).exits()) {
        State<Life> after = paths.leave(exit, call, state.become(exit.property()));
        if (after != null) {
          outcomes.add(new Outcome<>(exit.ending(), after));
        }
      }
      return outcomes;
    }

    private @Nullable List<Outcome<Life>> spawn(Call call, State<Life> state) {
      Life life = state.property();
      Primitive primitive = requireNonNull(call.primitive());
      if (child == null
          || !leadsToChild(context)
          || !child.chain().get(context.size()).site().equals(call.site())) {
        Term other = primitive.object() < 0 ? null : terms.argument(call, primitive.object());
        boolean overwrites =
            other != null
                && life.latest
                && handles.isFixed(childHandle)
                && toTop(other).equals(childHandle);
        return overwrites
            ? List.of(
                new Outcome<>(Ending.RETURN, state.become(new Life(false, life.earlier, true))))
            : null;
      }
      boolean overwrites = life.latest && handles.isFixed(childHandle);
      Life started =
          new Life(
              true, life.latest && !overwrites ? slots() : life.earlier, life.lost || overwrites);
      return paths.attempt(call, state, state.become(started), Range.NONE);
    }

    @Override
    public Life cross(Life life, int from, int to) {
      for (Map.Entry<Integer, List<Term>> loop : sweeping.entrySet()) {
        for (Term handle :
            flow.finishes(loop.getKey(), from, to) || skipsAsEmpty(loop.getKey(), from, to)
                ? loop.getValue()
                : List.<Term>of()) {
          life = joinAll(life, handle);
        }
      }
      if (life.equals(Life.NONE) || findsUnmarked(from, to)) {
        return Life.NONE;
      }
      Term handle = foundEmpty(from, to);
      return handle == null ? life : joinHere(life, handle);
    }

    private boolean findsUnmarked(int from, int to) {
      return child != null
          && keepers.contains(child)
          && markers.showsNone(child, function, from, to, this::toTop);
    }

    private Life joinHere(Life life, Term handle) {
      return predatesSpawn(handle) ? life : join(life, toTop(handle));
    }

    /**
     * Whether a handle is the one that a new thread replaces, or the temporary that it came from,
     * as in {@code worker = jthread(...)}.
     */
    private boolean predatesSpawn(Term handle) {
      if (child == null || !leadsToChild(context) || context.size() != child.chain().size() - 1) {
        return false;
      }
      Call spawn = child.chain().get(context.size());
      Term stored = threads.handleAddress(spawn);
      if (handle.is(Term.Kind.CONSTANT)) {
        return true;
      }
      if (!handle.is(Term.Kind.LOAD)
          || stored == null
          || !stored.root().is(Term.Kind.VALUE)
          || function.body().op((int) stored.root().number()) != Op.ALLOCA) {
        return false;
      }
      int version = (int) handle.number();
      if (handle.part(0).root().equals(stored.root())) {
        boolean movedFrom =
            version < 0
                || (version > spawn.site().value() && function.body().location(version).library());
        return movedFrom && handles.isCopied(stored.root().site());
      }
      return version >= 0
          ? version <= spawn.site().value()
          : -version <= spawn.site().block() && !handle.part(0).base().isExportable();
    }

    /**
     * Whether the library's own code goes past a loop over a container, as it does only if that is
     * empty.
     */
    private boolean skipsAsEmpty(int loop, int from, int to) {
      Body body = function.body();
      return function.symbol().location().library()
          && from < loop
          && flow.dominates(from, loop)
          && to != loop
          && !flow.mayPrecede(body.start(to), body.start(loop));
    }

    /**
     * The value that an edge finds to be zero. A handle that is, as with {@code !joinable()}, has
     * no thread.
     */
    private @Nullable Term foundEmpty(int from, int to) {
      Body body = function.body();
      // A test that only aborts, as in a thread's move assignment, is not one for whether to join.
      return Arrays.stream(body.successors(from))
              .anyMatch(next -> body.op(body.terminator(next)) == Op.UNREACHABLE)
          ? null
          : markers
              .zeroOnEdge(function, from, to)
              .filter(
                  value ->
                      value.is(Term.Kind.LOAD)
                          && value.bits() == Long.SIZE
                          && !threads.withHandle(value).isEmpty())
              .findFirst()
              .orElse(null);
    }
  }

  private long slots() {
    return childSweep == null ? 1 : childSweep.slots();
  }

  private Life without(Life life, Sweep spawned, Sweep joined) {
    return new Life(
        false, (life.latest ? slots() : life.earlier) & ~spawned.coveredBy(joined), life.lost);
  }

  private Life join(Life life, Term handle) {
    Term address = handle.is(Term.Kind.LOAD) ? handle.part(0) : null;
    List<ThreadInstance> joined = threads.withHandle(handle);
    if (child != null && keepers.contains(child)) {
      if (address != null
          && childHandle != null
          && terms.aliases().mustAlias(address, childHandle)) {
        return new Life(false, life.earlier, life.lost);
      }
      Sweep one = address == null || childSweep == null ? null : childSweep.single(address);
      if (one != null && childSweep != null) {
        return without(life, childSweep, one);
      }
      if (joined.equals(List.of(child))) {
        return new Life(false, life.earlier, life.lost);
      }
    }
    return joined.size() == 1
            && joined.get(0).isUnique()
            && keepers.contains(joined.get(0))
            && !joined.contains(child)
        ? Life.NONE
        : life;
  }

  private Life joinAll(Life life, Term handle) {
    List<ThreadInstance> joined = threads.withHandle(handle);
    Sweep sweep = handle.is(Term.Kind.LOAD) ? Sweep.of(handle.part(0), terms) : null;
    if (child != null && keepers.contains(child) && sweep != null && childHandle != null) {
      Sweep spawned = childSweep == null ? sweep.single(childHandle) : childSweep;
      Sweep origin = spawned == null ? null : sweep.single(spawned.array());
      if (spawned != null && origin != null) {
        long shift = origin.first().constant();
        Sweep aligned =
            new Sweep(
                spawned.array(),
                sweep.stride(),
                sweep.first().plus(-shift),
                sweep.last().plus(-shift));
        boolean counted = childSweep != null || spawned.first().variable() == null;
        return counted ? without(life, spawned, aligned) : new Life(false, 0, life.lost);
      }
    }
    return Collections.disjoint(joined, keepers) ? life : new Life(false, 0, life.lost);
  }
}
