package dev.unknot.rules.atomicity;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Policy;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the {@link CallPair}s of a function. */
final class CallPairs {

  /** A larger function is a piece of work, and no helper. */
  private static final int MAX_HELPER = 200;

  /**
   * The most that a getter or setter touches. Only such a one can both change state and be a
   * question.
   */
  private static final int MAX_ACCESSOR = 6;

  private final Terms terms;
  private final Locking locking;
  private final Policy policy;
  private final CallGraph calls;
  private final Footprints footprints;
  private final Set<String> declared = new HashSet<>();

  CallPairs(Terms terms, Locking locking, Policy policy, SharedData shared) {
    this.terms = terms;
    this.locking = locking;
    this.policy = policy;
    calls = terms.memory().calls();
    footprints = new Footprints(terms, shared);
    policy.contracts().stream()
        .filter(row -> !row.rejected())
        .forEach(row -> declared.addAll(List.of(row.first(), row.second())));
  }

  boolean isListed(List<Global> contract, boolean rejected) {
    return policy
        .contracts()
        .contains(new Policy.Contract(contract.get(0).name(), contract.get(1).name(), rejected));
  }

  List<CallPair> in(Global function) {
    List<List<List<Call>>> operations = new ArrayList<>();
    for (Call call : calls.from(function)) {
      List<List<Call>> behind =
          terms.budgets().limit(Budget.HELPER_OPERATIONS, behind(call, Budget.CALL_HELPERS.size()));
      if (!behind.isEmpty()) {
        operations.add(behind);
      }
    }
    List<CallPair> pairs = new ArrayList<>();
    for (int later = 0; later < operations.size(); later++) {
      terms.budgets().requireTime();
      terms.budgets().allows(Budget.CALL_DISTANCE, later);
      for (List<Call> second : operations.get(later)) {
        Set<Global> paired = new HashSet<>();
        for (int earlier = later - 1;
            earlier >= Math.max(0, later - Budget.CALL_DISTANCE.size());
            earlier--) {
          for (List<Call> first : operations.get(earlier)) {
            // Of several calls of one operation, the latest is the one that the second relies on.
            CallPair pair =
                paired.contains(first.get(first.size() - 1).callee()) ? null : pair(first, second);
            if (pair != null) {
              paired.add(pair.firstCall().callee());
              pairs.add(pair);
            }
          }
        }
      }
    }
    return pairs;
  }

  /** The chains from a call down to each operation that it stands for, itself included. */
  private Stream<List<Call>> behind(Call call, int helpers) {
    Global callee = call.callee();
    if (declared.contains(callee.name()) && call.kind() == Call.Kind.PLAIN) {
      return Stream.of(List.of(call));
    } else if (!CallGraph.descends(call)
        || calls.isWide(call)
        || calls.isRecursive(call)
        || callee.symbol().location().library()) {
      return Stream.empty();
    }
    boolean keepsLocks =
        locking.summaries().exits(callee).stream()
            .allMatch(
                exit -> exit.property().held().isEmpty() && exit.property().released().isEmpty());
    Stream<List<Call>> itself =
        keepsLocks && !footprints.of(callee).isEmpty() ? Stream.of(List.of(call)) : Stream.empty();
    return callee.body().size() > MAX_HELPER
            || !terms.budgets().permits(Budget.CALL_HELPERS, helpers > 0)
        ? itself
        : Stream.concat(
            itself,
            calls.from(callee).stream()
                .flatMap(inner -> behind(inner, helpers - 1))
                .map(chain -> Stream.concat(Stream.of(call), chain.stream()).toList()));
  }

  private @Nullable CallPair pair(List<Call> first, List<Call> second) {
    Site one = first.get(0).site();
    Site other = second.get(0).site();
    CallPair bare = new CallPair(first, second, null, false, false);
    if (!terms.memory().shapes().flow(one.function()).alwaysPrecedes(one.value(), other.value())
        || isListed(bare.contract(), true)) {
      return null;
    }
    boolean dependent = dependsOn(other, one);
    List<Footprints.Touch> before = footprints.of(bare.firstCall().callee());
    List<Footprints.Touch> after = footprints.of(bare.secondCall().callee());
    boolean repeated = bare.firstCall().callee().equals(bare.secondCall().callee());
    for (Footprints.Touch early : repeated ? List.<Footprints.Touch>of() : before) {
      for (Footprints.Touch late : after) {
        Term state =
            early.region() == late.region() && (early.writes() || late.writes())
                ? common(early, first, late, second)
                : null;
        if (state != null) {
          boolean asks =
              before.stream()
                  .noneMatch(touch -> touch.writes() && touch.region() == early.region());
          return new CallPair(
              first,
              second,
              state,
              dependent && (asks || isAccessor(before)),
              isAccessor(before) && isAccessor(after));
        }
      }
    }
    return isListed(bare.contract(), false) ? bare : null;
  }

  /** What a container's methods touch inside it is all one thing. */
  private static boolean isAccessor(List<Footprints.Touch> touches) {
    return touches.stream().filter(touch -> !touch.library()).count() <= MAX_ACCESSOR;
  }

  /** The address of two touches of one region, unless they are evidently in different objects. */
  private @Nullable Term common(
      Footprints.Touch early, List<Call> first, Footprints.Touch late, List<Call> second) {
    Term one = CallingContext.of(first).liftPath(early.address(), terms);
    Term other = CallingContext.of(second).liftPath(late.address(), terms);
    boolean named = one.root().isExportable() || one.root().is(Term.Kind.VALUE);
    boolean same =
        one.root().equals(other.root())
            && (one.base().is(Term.Kind.INDEX)
                || other.base().is(Term.Kind.INDEX)
                || one.offset() == other.offset());
    return named && same ? one : null;
  }

  /**
   * Whether a call is given, or is made depending on, what an earlier one returned or stored for
   * its caller.
   */
  private boolean dependsOn(Site call, Site earlier) {
    Body body = call.body();
    ControlFlow flow = terms.memory().shapes().flow(call.function());
    BitSet derived = new BitSet();
    derived.set(earlier.value());
    IntStream.range(1, body.operandCount(earlier.value()))
        .map(i -> Shapes.root(body, body.operand(earlier.value(), i)))
        .filter(
            root ->
                body.op(root) == Op.ALLOCA
                    && !terms.memory().escapes().everEscapes(new Site(call.function(), root)))
        .forEach(derived::set);
    for (int value = earlier.value() + 1; value <= call.value(); value++) {
      for (int i = 0; i < body.operandCount(value); i++) {
        derived.set(value, derived.get(value) || derived.get(body.operand(value, i)));
      }
      if (derived.get(value)
          && (body.op(value) == Op.BRANCH || body.op(value) == Op.SWITCH)
          && decides(flow, body, value, call)) {
        return true;
      }
    }
    return derived.get(call.value());
  }

  private static boolean decides(ControlFlow flow, Body body, int branch, Site call) {
    int block = body.blockOf(branch);
    return flow.dominates(block, call.block())
        && Arrays.stream(body.successors(block))
            .anyMatch(
                next -> body.predecessors(next).length == 1 && flow.dominates(next, call.block()));
  }
}
