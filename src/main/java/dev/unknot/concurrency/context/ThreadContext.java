package dev.unknot.concurrency.context;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.Locks;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.EscapeAnalysis;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One way in which a thread comes to run a function, with the locks that it holds as it enters. */
public final class ThreadContext {
  /** The call that enters a context, and the state in which its caller makes it. */
  public record Entry(ThreadContext caller, Call call, State<HeldSet> state) {}

  /** Who else can reach an object. */
  public enum Privacy {
    /** Its thread has made it, and shown it to nobody yet. */
    UNPUBLISHED,
    /** Its thread has made it, so another thread's own object is a different one. */
    OWN,
    FOREIGN
  }

  private record Path(Term term, @Nullable View view) {}

  private final Terms terms;
  private final Locks locks;
  private final ThreadInstance thread;
  private final @Nullable Entry entry;
  private final List<Guard> inherited;
  private final boolean early;
  private final int phase;
  private final Map<Path, Term> lifted = new HashMap<>(2);
  private final Map<HeldSet, List<Guard>> guards = new HashMap<>(2);

  ThreadContext(Terms terms, Locks locks, ThreadInstance thread, @Nullable Entry entry, int phase) {
    this.phase = phase;
    this.terms = terms;
    this.locks = locks;
    this.thread = thread;
    this.entry = entry;
    inherited = entry == null ? List.of() : entry.caller.guards(entry.state);
    early =
        entry == null
            ? thread.is(Root.Kind.MAIN) || thread.is(Root.Kind.STARTUP)
            : entry.caller.isEarly(entry.call.site());
  }

  public ThreadInstance thread() {
    return thread;
  }

  /** Null for the function in which the thread starts. */
  public @Nullable Entry entry() {
    return entry;
  }

  /** A number that differs between contexts with different spawns and joins before them. */
  public int phase() {
    return phase;
  }

  /** How many calls the function is below the start of the thread. */
  public int depth() {
    return entry == null ? 0 : entry.caller.depth() + 1;
  }

  public Global function() {
    return entry == null ? thread.entry() : entry.call.callee();
  }

  /** Whether an instruction runs before the program has started any thread. */
  public boolean isEarly(Site site) {
    return early && !terms.memory().epochs().followsSpawn(site);
  }

  /**
   * Whether main passes an instruction once, on its way to whatever loop makes the other thread's
   * callbacks.
   */
  public boolean precedesCallbacks(Site site, ThreadInstance other) {
    return thread.is(Root.Kind.MAIN)
        && other.top().is(Root.Kind.CALLBACK)
        && (entry == null
            ? !terms.memory().shapes().repeats(site)
            : entry.caller.precedesCallbacks(entry.call.site(), other));
  }

  /** An access path of the function, in the terms of the first function of the thread's lineage. */
  public Term lift(Term path) {
    if (path.base().is(Term.Kind.GLOBAL)) {
      return path;
    }
    Path key = new Path(path, path.view());
    Term known = lifted.get(key);
    if (known == null) {
      known =
          entry == null
              ? thread.liftPath(path, terms)
              : entry.caller.lift(terms.liftPath(path.erased(), entry.call, entry.state));
      lifted.put(key, known);
    }
    return known;
  }

  /** The calls from the start of the thread to the function. */
  public CallingContext calls() {
    return entry == null ? CallingContext.EMPTY : entry.caller.calls().then(entry.call);
  }

  public Term liftValue(Term value) {
    return thread.lineage().then(calls()).liftValue(value, terms);
  }

  /** Every lock that the thread holds when the function is in a state. */
  public List<Guard> guards(State<HeldSet> state) {
    return state.property().isEmpty()
        ? inherited
        : guards.computeIfAbsent(state.property(), this::apply);
  }

  private List<Guard> apply(HeldSet set) {
    List<Guard> all = new ArrayList<>(inherited);
    for (Term released : set.released()) {
      Term path = lift(released);
      List<LockId> ids = locks.of(path);
      if (!all.removeIf(guard -> guard.path().equals(path))) {
        all.removeIf(guard -> LockId.mayAlias(guard.ids(), ids));
      }
    }
    for (HeldLock held : set.held()) {
      Term path = lift(held.path());
      List<LockId> ids = locks.of(path);
      all.add(
          new Guard(path, ids.isEmpty() ? locks.of(held.path()) : ids, held.mode(), held, depth()));
    }
    return List.copyOf(all);
  }

  /** Whether the arguments of this context let the function reach a state. */
  public boolean admits(State<HeldSet> state) {
    Facts facts = state.facts().ofParameters();
    for (Entry at = entry;
        facts != null && !facts.list().isEmpty() && at != null;
        at = at.caller.entry) {
      Facts outer = terms.lift(facts, at.call, at.state);
      facts = outer == null ? null : outer.ofParameters();
    }
    return facts != null;
  }

  /** Who else can reach the object of an access path, at an instruction of the function. */
  public Privacy privacy(Term path, Site site) {
    EscapeAnalysis escapes = terms.memory().escapes();
    Term root = path.root();
    boolean escaped = false;
    int instruction = site.value();
    for (Entry at = entry; root.is(Term.Kind.PARAMETER) && at != null; at = at.caller.entry) {
      escaped |= escapes.escapesBefore(root.site(), instruction);
      root = terms.liftPath(root, at.call, at.state).root();
      instruction = at.call.site().value();
    }
    if (root.is(Term.Kind.GLOBAL) && root.owner().symbol().is(Symbol.Trait.THREAD_LOCAL)) {
      return Privacy.UNPUBLISHED;
    } else if (!root.is(Term.Kind.VALUE) || !escapes.isFresh(root.site())) {
      return Privacy.FOREIGN;
    }
    return escaped || escapes.escapesBefore(root.site(), instruction)
        ? Privacy.OWN
        : Privacy.UNPUBLISHED;
  }
}
