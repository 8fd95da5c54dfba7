package dev.unknot.report.view.flow;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.model.Mode;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.report.view.Diagram;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.symbolic.term.Wording;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes each function's {@link Skeleton}: decides which instructions are events, and words them.
 */
public final class FlowGraphs {
  /** A function this small, whose only effect is on one lock, is shown as that effect. */
  private static final int MAX_WRAPPER = 192;

  private static final Map<Role, String> VERBS =
      Map.ofEntries(
          Map.entry(Role.LOCK, "lock"),
          Map.entry(Role.LOCK_ALL, "lock together"),
          Map.entry(Role.UNLOCK, "unlock"),
          Map.entry(Role.WAIT, "wait on"),
          Map.entry(Role.SIGNAL, "signal"),
          Map.entry(Role.SEMAPHORE_WAIT, "take from"),
          Map.entry(Role.SEMAPHORE_POST, "post"),
          Map.entry(Role.BARRIER, "meet at"),
          Map.entry(Role.JOIN, "join"),
          Map.entry(Role.EXIT_THREAD, "end the thread"));

  private final Terms terms;
  private final Threads threads;
  private final Locking locking;
  private final Narrator narrator;
  private final CallGraph calls;
  private final Map<Global, Map<Integer, Diagram.Node>> extra = new HashMap<>();
  private final Set<Global> eventful;

  /** {@code more} are events besides synchronisation, such as shared accesses. */
  public FlowGraphs(
      Terms terms,
      Threads threads,
      Locking locking,
      Narrator narrator,
      Map<Site, Diagram.Node> more) {
    this.terms = terms;
    this.threads = threads;
    this.locking = locking;
    this.narrator = narrator;
    calls = terms.memory().calls();
    more.forEach(
        (site, node) ->
            extra
                .computeIfAbsent(site.function(), unused -> new HashMap<>())
                .put(site.value(), node));
    eventful =
        new HashSet<>(calls.reaching(call -> isEvent(call) || extra.containsKey(call.callee())));
    eventful.addAll(extra.keySet());
  }

  private static boolean isEvent(Call call) {
    Primitive row = call.primitive();
    return call.kind() == Call.Kind.SPAWN || (row != null && VERBS.containsKey(row.role()));
  }

  public Diagram of(Global function) {
    Body body = function.body();
    NavigableMap<Integer, Diagram.Node> events =
        new TreeMap<>(extra.getOrDefault(function, Map.of()));
    calls.from(function).stream()
        .filter(
            call -> isEvent(call) || (CallGraph.descends(call) && eventful.contains(call.callee())))
        .collect(Collectors.groupingBy(call -> call.site().value()))
        .forEach((value, targets) -> events.put(value, node(targets)));
    for (int block = 0; block < body.blocks(); block++) {
      int last = body.terminator(block);
      if (body.op(last) == Op.RETURN) {
        events.put(
            last,
            new Diagram.Node(
                "return", Diagram.Kind.TERMINAL, Narrator.frame(new Site(function, last))));
      }
    }
    return new Skeleton(body, events, branch -> branch(new Site(function, branch)))
        .startingWith(
            new Diagram.Node(function.name(), Diagram.Kind.TERMINAL, Narrator.frame(function)));
  }

  /** The functions whose graphs a function's calls lead on to. */
  public Stream<Global> callees(Global function) {
    return calls.from(function).stream()
        .filter(
            call ->
                call.entersBody()
                    && eventful.contains(call.callee())
                    && !calls.isWide(call)
                    && asWrapper(call) == null)
        .map(Call::callee)
        .distinct();
  }

  private Diagram.Node node(List<Call> targets) {
    Call call = targets.get(0);
    Frame at = Narrator.frame(call.site());
    Primitive row = call.primitive();
    if (row != null) {
      Diagram.Kind kind =
          call.is(Role.UNLOCK)
              ? Diagram.Kind.UNLOCK
              : call.is(Role.LOCK) || call.is(Role.LOCK_ALL)
                  ? Diagram.Kind.LOCK
                  : Diagram.Kind.SIGNAL;
      String manner = !terms.blocks(call) ? "try to " : "";
      return new Diagram.Node(
          (manner + VERBS.get(row.role()) + " " + subject(call, row)).strip()
              + (row.mode() == Mode.SHARED ? " (read)" : ""),
          kind,
          at);
    }
    Diagram.Node wrapped = targets.size() == 1 ? asWrapper(call) : null;
    if (wrapped != null) {
      return wrapped;
    }
    boolean spawns = call.kind() == Call.Kind.SPAWN;
    Global callee =
        threads.startingIn(call.callee()).stream()
            .filter(thread -> spawns && thread.chain().contains(call))
            .map(narrator::purpose)
            .findFirst()
            .orElse(call.callee());
    String others = targets.size() > 1 ? " or " + (targets.size() - 1) + " more" : "";
    return new Diagram.Node(
        (spawns ? "start " + callee.name() : callee.name() + "()") + others,
        spawns ? Diagram.Kind.SIGNAL : Diagram.Kind.CALL,
        at,
        callee.id());
  }

  private String subject(Call call, Primitive row) {
    if (call.is(Role.LOCK_ALL)) {
      return IntStream.range(row.object(), call.arguments())
          .mapToObj(i -> narrator.lockName(call.caller(), terms.lockable(call, i)))
          .collect(Collectors.joining(", "));
    }
    Term object = call.is(Role.JOIN) ? threads.handle(call) : terms.argument(call, row.object());
    if (object == null) {
      return "";
    }
    return call.is(Role.JOIN)
        ? Objects.requireNonNullElse(narrator.wording(call.caller()).value(object), "a thread")
        : narrator.lockName(call.caller(), object);
  }

  private Diagram.@Nullable Node asWrapper(Call call) {
    List<Exit<HeldSet>> exits = locking.summaries().exits(call.callee());
    if (!CallGraph.descends(call)
        || exits.size() != 1
        || call.callee().body().size() > MAX_WRAPPER) {
      return null;
    }
    HeldSet effect = exits.get(0).property();
    if (effect.held().size() + effect.released().size() != 1) {
      return null;
    }
    boolean takes = effect.released().isEmpty();
    Term path =
        terms.liftPath(takes ? effect.held().get(0).path() : effect.released().get(0), call);
    return new Diagram.Node(
        (takes ? "lock " : "unlock ")
            + narrator.lockName(call.caller(), path)
            + (takes && effect.held().get(0).mode() == Mode.SHARED ? " (read)" : ""),
        takes ? Diagram.Kind.LOCK : Diagram.Kind.UNLOCK,
        Narrator.frame(call.site()));
  }

  private Diagram.Node branch(Site site) {
    Body body = site.body();
    Frame at = Narrator.frame(site);
    Wording wording = narrator.wording(site.function());
    String text = null;
    if (body.operandCount(site.value()) > 0) {
      Term tested = terms.of(site.function(), body.operand(site.value(), 0));
      Facts facts =
          body.op(site.value()) == Op.BRANCH ? Facts.NONE.assume(tested, Range.ONE) : null;
      text =
          facts != null && facts.list().size() == 1 ? wording.condition(facts.list().get(0)) : null;
      text = text == null ? wording.value(tested) : text;
    }
    return new Diagram.Node(
        text == null ? "test at line " + at.line() : text + " ?", Diagram.Kind.BRANCH, at);
  }
}
