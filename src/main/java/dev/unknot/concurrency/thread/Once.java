package dev.unknot.concurrency.thread;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Knows the code that runs for its first caller only: pthread_once, call_once and local statics.
 */
public final class Once {

  private record Question(Site site, Term flag, boolean isGuardedSite) {}

  private final Map<Call, Optional<Term>> guards = new HashMap<>();
  private final Map<Question, Boolean> answers = new HashMap<>();
  private final Map<List<Object>, List<Term>> flagsInside = new HashMap<>();
  private final Terms terms;
  private final CallGraph calls;
  private final Shapes shapes;
  private final Set<Global> reaching;

  public Once(Terms terms) {
    this.terms = terms;
    calls = terms.memory().calls();
    shapes = terms.memory().shapes();
    reaching = calls.reaching(call -> flagOf(call) != null);
  }

  /** Whether a call decides by a flag if it is the first. */
  public static boolean hasFlag(Call call) {
    return flagPosition(call) != Primitive.NONE;
  }

  private static int flagPosition(Call call) {
    Primitive row = call.primitive();
    return row == null
        ? Primitive.NONE
        : call.is(Role.ONCE_BEGIN)
            ? row.object()
            : call.is(Role.CALLBACK) ? row.mutex() : Primitive.NONE;
  }

  private @Nullable Term flagOf(Call call) {
    Term flag = terms.argument(call, flagPosition(call));
    return flag == null ? null : flag.erased();
  }

  /**
   * Whether a chain of calls enters such code although an earlier call on its way has run it
   * already.
   */
  public boolean isRepeat(CallingContext chain) {
    for (int i = 0; i < chain.size(); i++) {
      Term flag =
          reaching.contains(chain.get(i).caller())
              ? guards
                  .computeIfAbsent(chain.get(i), call -> Optional.ofNullable(guarding(call)))
                  .orElse(null)
              : null;
      for (int level = i; flag != null && level >= 0; level--) {
        if (answers.computeIfAbsent(
            new Question(chain.get(level).site(), flag, level == i),
            asked -> hasRunBefore(asked.site, asked.flag, asked.isGuardedSite))) {
          return true;
        }
        flag = level == 0 ? null : terms.liftPath(flag, chain.get(level - 1));
      }
    }
    return false;
  }

  /**
   * Whether the end of one chain runs in such code, and that of another only in or after the same.
   */
  public boolean orders(CallingContext first, CallingContext second) {
    List<Term> flags = flagsAlong(first, false);
    return !flags.isEmpty() && flagsAlong(second, true).stream().anyMatch(flags::contains);
  }

  /** The flags whose code a chain is in, or has passed, in the terms of its first function. */
  private List<Term> flagsAlong(CallingContext chain, boolean orPassed) {
    List<Term> flags = new ArrayList<>();
    for (int i = 0; i < chain.size(); i++) {
      Site site = chain.get(i).site();
      CallingContext above = chain.above(i);
      if (reaching.contains(site.function())) {
        Stream<Term> passed =
            calls.from(site.function()).stream()
                .filter(
                    call ->
                        orPassed
                            && shapes
                                .flow(site.function())
                                .alwaysPrecedes(decidedAt(call), site.value()))
                .flatMap(call -> flagsRunBy(call, Budget.ONCE_DEPTH.size()));
        Stream.concat(Stream.ofNullable(guarding(chain.get(i))), passed)
            .forEach(flag -> flags.add(above.liftPath(flag, terms)));
      }
    }
    return flags;
  }

  /** The flag that guards a call, if it is made only by the first to get there. */
  private @Nullable Term guarding(Call call) {
    ControlFlow flow = shapes.flow(call.caller());
    int site = call.site().value();
    Term flag = null;
    for (Call other : calls.from(call.caller())) {
      if (other.site().equals(call.site())
          && call.kind() == Call.Kind.CALLBACK
          && flagOf(other) != null) {
        return flagOf(other);
      } else if (other.is(Role.ONCE_BEGIN)
          && flow.alwaysPrecedes(other.site().value(), site)
          && isOpenAt(other, site)) {
        flag = flagOf(other);
      }
    }
    return flag;
  }

  private boolean isOpenAt(Call begin, int site) {
    return calls.from(begin.caller()).stream()
        .filter(
            end ->
                end.is(Role.ONCE_END)
                    && end.site().compareTo(begin.site()) > 0
                    && end.argument(0) == begin.argument(0))
        .findFirst()
        .filter(end -> shapes.flow(begin.caller()).alwaysPrecedes(site, end.site().value()))
        .isPresent();
  }

  private boolean hasRunBefore(Site site, Term flag, boolean isGuardedSite) {
    ControlFlow flow = shapes.flow(site.function());
    return flag.isDefinite()
        && calls.from(site.function()).stream()
            .anyMatch(
                call ->
                    flow.alwaysPrecedes(decidedAt(call), site.value())
                        && !(isGuardedSite
                            && call.is(Role.ONCE_BEGIN)
                            && isOpenAt(call, site.value()))
                        && flagsRunBy(call, Budget.ONCE_DEPTH.size()).anyMatch(flag::equals));
  }

  /**
   * The instruction that leads to a call's effect. Compilers test a guard inline before they
   * acquire it.
   */
  private int decidedAt(Call call) {
    Body body = call.site().body();
    int block = call.site().block();
    int before = shapes.flow(call.caller()).dominator(block);
    boolean fastPath =
        call.is(Role.ONCE_BEGIN)
            && body.predecessors(block).length == 1
            && IntStream.range(body.start(before), body.terminator(before))
                .anyMatch(value -> body.op(value) == Op.LOAD && body.isVolatile(value));
    return fastPath ? body.terminator(before) : call.site().value();
  }

  private Stream<Term> flagsRunBy(Call call, int depth) {
    if (!CallGraph.descends(call)
        || !reaching.contains(call.callee())
        || calls.only(call.site()) == null
        || !terms.budgets().permits(Budget.ONCE_DEPTH, depth > 0)) {
      return Stream.ofNullable(flagOf(call));
    }
    List<Object> key = List.of(call.callee(), depth);
    List<Term> inside = flagsInside.get(key);
    if (inside == null) {
      inside =
          calls.from(call.callee()).stream()
              .filter(inner -> shapes.flow(call.callee()).isUnavoidable(decidedAt(inner)))
              .flatMap(inner -> flagsRunBy(inner, depth - 1))
              .distinct()
              .toList();
      flagsInside.put(key, inside);
    }
    return inside.stream().map(flag -> terms.liftPath(flag, call));
  }
}
