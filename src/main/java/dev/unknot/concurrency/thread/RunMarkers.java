package dev.unknot.concurrency.thread;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.constraints.Vtables;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the flags, counts and pointers that tell whether a thread runs. Such a marker is set where
 * the thread is started, and cleared only where it is joined. So while it is zero there is no such
 * thread, and a spawn that is made only then has one at a time.
 */
public final class RunMarkers {
  /**
   * A marker of one thread.
   *
   * @param address in the terms of the first function of the thread's lineage
   * @param start the last calls to the spawn, if they are made only while the marker is zero
   */
  private record Marker(Term address, int region, Site setter, List<Call> start) {}

  private final Terms terms;
  private final Memory memory;
  private final Threads threads;
  private final Map<ThreadInstance, List<Marker>> known = new HashMap<>();
  private final Map<Site, Set<Global>> joining = new HashMap<>();

  RunMarkers(Terms terms, Threads threads) {
    this.terms = terms;
    this.threads = threads;
    memory = terms.memory();
  }

  /** Whether a run has at most one thread of these two instances at a time. */
  boolean areOneThread(ThreadInstance one, ThreadInstance other) {
    return areOneThread(
        one,
        other,
        (first, second) ->
            terms.aliases().onlyAddress(first) != null && terms.aliases().mustAlias(first, second));
  }

  /** The same, given a test for whether the addresses of their markers are one. */
  public boolean areOneThread(
      ThreadInstance one, ThreadInstance other, BiPredicate<Term, Term> same) {
    return one.entry().equals(other.entry())
        && of(one).stream()
            .filter(marker -> !marker.start.isEmpty())
            .anyMatch(
                first ->
                    of(other).stream()
                        .anyMatch(
                            second ->
                                first.start.equals(second.start)
                                    && first.region == second.region
                                    && same.test(first.address, second.address)));
  }

  /**
   * Whether an edge finds one of a thread's markers to be zero. {@code lift} names an address as
   * they are named.
   */
  boolean showsNone(
      ThreadInstance thread, Global function, int from, int to, UnaryOperator<Term> lift) {
    Site branch = new Site(function, function.body().terminator(from));
    return !of(thread).isEmpty()
        && zeroOnEdge(function, from, to)
            .anyMatch(
                value -> {
                  Term address = sourceOf(value);
                  return address != null
                      && of(thread).stream()
                          .anyMatch(
                              marker ->
                                  !isStale(value, branch, marker.setter)
                                      && terms
                                          .aliases()
                                          .mustAlias(marker.address, lift.apply(address)));
                });
  }

  /** Whether a branch after a marker is set tests what that held before, as an assignment does. */
  private static boolean isStale(Term value, Site branch, Site setter) {
    return setter.function().equals(branch.function())
        && setter.value() < branch.value()
        && (value.number() >= 0
            ? value.number() <= setter.value()
            : -value.number() <= setter.block());
  }

  private List<Marker> of(ThreadInstance thread) {
    return known.computeIfAbsent(thread, this::find);
  }

  private List<Marker> find(ThreadInstance thread) {
    List<Marker> found = new ArrayList<>();
    CallingContext lineage = thread.lineage();
    boolean repeats = false;
    for (int i = lineage.size() - 1;
        i >= lineage.size() - thread.chain().size() && lineage.get(i).kind() != Call.Kind.CALLBACK;
        i--) {
      Site call = lineage.get(i).site();
      List<Term> tested = repeats ? List.of() : foundZero(call);
      for (Site write : setters(call)) {
        Term address = addressOf(write);
        int[] regions = memory.writes().at(write);
        if (regions.length == 1
            && address.isDefinite()
            && !isThreadLocal(address)
            && isClearedOnlyAtJoins(regions[0], thread)) {
          found.add(
              new Marker(
                  lineage.above(i).liftPath(address, terms),
                  regions[0],
                  write,
                  tested.contains(address) ? lineage.subList(i, lineage.size()) : List.of()));
        }
      }
      repeats |= memory.shapes().repeats(call);
    }
    return found;
  }

  private static boolean isThreadLocal(Term address) {
    return address.base().is(Term.Kind.GLOBAL)
        && address.base().owner().symbol().is(Symbol.Trait.THREAD_LOCAL);
  }

  private Term addressOf(Site write) {
    return terms.of(write.function(), write.body().operand(write.value(), 0)).erased();
  }

  /** The addresses that must hold zero for a call to be made, in its own round of a loop. */
  private List<Term> foundZero(Site call) {
    Body body = call.body();
    ControlFlow flow = memory.shapes().flow(call.function());
    List<Term> found = new ArrayList<>();
    for (int block = call.block();
        block > 0 && flow.loopOf(block) == flow.loopOf(call.block());
        block = flow.dominator(block)) {
      int before = flow.dominator(block);
      if (body.predecessors(block).length == 1 && flow.loopOf(before) == flow.loopOf(block)) {
        zeroOnEdge(call.function(), before, block)
            .flatMap(value -> Stream.ofNullable(sourceOf(value)))
            .forEach(found::add);
      }
    }
    return found;
  }

  /** The values that an edge finds to be zero. */
  Stream<Term> zeroOnEdge(Global function, int from, int to) {
    Body body = function.body();
    int branch = body.terminator(from);
    Facts facts =
        body.op(branch) == Op.BRANCH
            ? Facts.NONE.assume(
                terms.of(function, body.operand(branch, 0)),
                body.successors(from)[0] == to ? Range.ONE : Range.ZERO)
            : null;
    return facts == null
        ? Stream.empty()
        : facts.list().stream()
            .flatMap(fact -> Stream.ofNullable(zeroBy(fact.term(), fact.range())));
  }

  private static @Nullable Term zeroBy(Term term, Range range) {
    if (term.is(Op.ADD) && term.part(1).is(Term.Kind.CONSTANT)) {
      return range.equals(Range.of(term.part(1).number())) ? term.part(0) : null;
    }
    return !range.equals(Range.ZERO)
        ? null
        : term.is(Op.TRUNC) || term.is(Op.ZEXT) ? term.part(0) : term;
  }

  /** The address that a value was read from, if it was. */
  private @Nullable Term sourceOf(Term value) {
    if (value.is(Term.Kind.LOAD)) {
      return value.part(0).erased();
    }
    Op op = value.is(Term.Kind.VALUE) ? value.site().body().op(value.site().value()) : Op.UNKNOWN;
    return op == Op.ATOMIC || op == Op.LOAD ? addressOf(value.site()) : null;
  }

  /** The writes of something other than zero that a function makes whenever a call of it works. */
  private List<Site> setters(Site call) {
    Body body = call.body();
    ControlFlow flow = memory.shapes().flow(call.function());
    return IntStream.range(body.start(0), body.size())
        .filter(value -> body.op(value) == Op.STORE || body.op(value) == Op.ATOMIC)
        .filter(value -> flow.alwaysPrecedes(value, call.value()) || followsSuccess(call, value))
        .mapToObj(value -> new Site(call.function(), value))
        .filter(write -> !mayClear(write, call))
        .toList();
  }

  /** Whether nothing but the call's own result decides if an instruction comes after it. */
  private boolean followsSuccess(Site call, int value) {
    Body body = call.body();
    int block = body.blockOf(value);
    for (; block > call.block(); block = body.predecessors(block)[0]) {
      int branch = body.terminator(body.predecessors(block)[0]);
      if (body.predecessors(block).length > 1
          || (body.op(branch) == Op.BRANCH && !isOf(call, body.operand(branch, 0)))) {
        return false;
      }
    }
    return block == call.block() && value > call.value();
  }

  private boolean isOf(Site call, int value) {
    return terms
        .of(call.function(), value)
        .mentions(Term.opaque(call.function(), call.value())::equals);
  }

  /** Whether a write may leave zero, other than to say that a spawn has failed. */
  private boolean mayClear(Site write, Site spawn) {
    Body body = write.body();
    Op op = body.op(write.value());
    if (op != Op.STORE && op != Op.ATOMIC) {
      return true;
    }
    int stored = body.operand(write.value(), 1);
    if (body.op(stored) == Op.CONSTANT || op == Op.ATOMIC) {
      // What kind of change an atomic instruction makes is not known, but the first is the
      // spawner's.
      return body.op(stored) != Op.CONSTANT
          || body.immediate(stored) == 0
          || (op == Op.ATOMIC && !write.function().equals(spawn.function()));
    }
    return Shapes.stepOf(body, stored) <= 0
        && !memory.escapes().isFresh(new Site(write.function(), stored))
        && !(write.function().equals(spawn.function()) && isOf(spawn, stored));
  }

  private boolean isClearedOnlyAtJoins(int region, ThreadInstance thread) {
    return memory.writes().into(region).stream()
        .allMatch(
            write ->
                thread.chain().stream().anyMatch(call -> !mayClear(write, call.site()))
                    || isSetUp(write)
                    || hasNoThread(write, thread, Budget.MARKER_CALLS.size()));
  }

  private boolean isSetUp(Site write) {
    Site object =
        new Site(
            write.function(), Shapes.root(write.body(), write.body().operand(write.value(), 0)));
    return (object.value() == 0 && Vtables.isConstructor(write.function()))
        || memory.writes().beingSetUp(write.function()).get(object.value())
        || (memory.escapes().isFresh(object)
            && !memory.escapes().escapesBefore(object, write.value()));
  }

  /** Whether an instruction goes with a join of a thread, its end, or a failure to start it. */
  private boolean hasNoThread(Site site, ThreadInstance thread, int callers) {
    Global function = site.function();
    ControlFlow flow = memory.shapes().flow(function);
    List<Call> own = memory.calls().from(function);
    if (own.stream()
        .anyMatch(
            call ->
                joins(call, thread)
                    && (flow.mayPrecede(call.site().value(), site.value())
                        || flow.mayPrecede(site.value(), call.site().value())))) {
      return true;
    }
    for (Call start : thread.chain()) {
      if (start.caller().equals(function)) {
        return !flow.mayPrecede(start.site().value(), site.value())
            || (site.block() != start.site().block() && followsSuccess(start.site(), site.value()));
      }
    }
    if (function.equals(thread.entry())) {
      return own.stream()
          .noneMatch(
              call ->
                  flow.mayPrecede(site.value(), call.site().value())
                      && (call.entersBody() || call.is(Role.LOCK)));
    }
    List<Call> outer = memory.calls().callers(function);
    return !outer.isEmpty()
        && memory.budgets().permits(Budget.MARKER_CALLS, callers > 0)
        && outer.stream().allMatch(call -> hasNoThread(call.site(), thread, callers - 1));
  }

  private boolean joins(Call call, ThreadInstance thread) {
    Site spawn = thread.chain().innermost().site();
    Predicate<Call> joins =
        join ->
            join.is(Role.JOIN)
                && Stream.ofNullable(threads.handle(join))
                    .flatMap(handle -> threads.withHandle(handle).stream())
                    .anyMatch(joined -> joined.chain().innermost().site().equals(spawn));
    return joins.test(call)
        || (CallGraph.descends(call)
            && joining
                .computeIfAbsent(spawn, unused -> memory.calls().reaching(joins))
                .contains(call.callee()));
  }
}
