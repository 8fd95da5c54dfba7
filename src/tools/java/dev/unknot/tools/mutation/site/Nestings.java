package dev.unknot.tools.mutation.site;

import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.tools.mutation.fault.Fault;
import dev.unknot.tools.mutation.fault.InvertedOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds where one lock is taken under another, in one function or through direct calls. */
public final class Nestings {
  /** How many calls may lie between the two acquisitions. */
  private static final int MAX_DEPTH = 3;

  /** An acquisition that a call leads to, with its lock in the terms of that call's function. */
  private record Inner(LockCall take, Expression lock) {}

  private record Entry(Global function, Map<Integer, Long> constants, int depth) {}

  private final Syntax syntax;
  private final Map<Entry, List<Inner>> entered = new HashMap<>();

  private Nestings(Syntax syntax) {
    this.syntax = syntax;
  }

  public static List<Fault> sites(Syntax syntax) {
    Nestings nestings = new Nestings(syntax);
    return syntax
        .lockCalls()
        .filter(nestings::isUsable)
        .flatMap(outer -> nestings.under(outer).stream())
        .toList();
  }

  /** The new thread calls the same primitives, with the lock as their only argument. */
  private boolean isUsable(LockCall call) {
    return syntax.excludesAll(call)
        && call.row().object() == 0
        && !call.primitive().hasBody()
        && !syntax.releases(call).isEmpty();
  }

  /** One fault for each lock that is taken under an acquisition. */
  private List<Fault> under(LockCall outer) {
    Global function = outer.site().function();
    LiveCode code = syntax.reach().code(function);
    ControlFlow flow = syntax.shapes().flow(function);
    LockName outerName = syntax.name(outer);
    Map<Expression, Fault> faults = new LinkedHashMap<>();
    for (Site call : code.calls(syntax.untilRelease(outer))) {
      if (!flow.alwaysPrecedes(outer.site().value(), call.value())) {
        continue;
      }
      for (Inner inner : behind(code, call, MAX_DEPTH)) {
        LockName innerName = LockName.of(syntax.shapes(), function, inner.lock);
        if (outerName.mayBe(innerName)
            || outer.isOn(inner.lock)
            || !canName(function, outer.lock())
            || !canName(function, inner.lock)) {
          continue;
        }
        Site spawn = isKnownAt(outer.site(), inner.lock) ? outer.site() : call;
        faults.putIfAbsent(
            inner.lock,
            new InvertedOrder(
                outer.site(),
                outerName + " then " + innerName + " in " + inner.take.site(),
                spawn,
                side(function, outer, outer.lock()),
                side(function, inner.take, inner.lock)));
      }
    }
    return List.copyOf(faults.values());
  }

  private InvertedOrder.Lock side(Global function, LockCall take, Expression lock) {
    View view = LockName.view(syntax.shapes(), function, lock.base());
    return new InvertedOrder.Lock(
        lock,
        view == null || view.offset() != 0 ? Type.UNKNOWN : view.type(),
        take.primitive(),
        syntax.releases(take).get(0).primitive());
  }

  /** Whether an address needs no static variable of another unit than the function's. */
  private boolean canName(Global function, Expression lock) {
    return !lock.contains(
        part ->
            part.global() != null
                && part.global().symbol().linkage() == Symbol.Linkage.LOCAL
                && !syntax.shareAUnit(function, part.global()));
  }

  /** Whether an address can be computed before a site. A load might give another value there. */
  private boolean isKnownAt(Site site, Expression lock) {
    ControlFlow flow = syntax.shapes().flow(site.function());
    return !lock.contains(Op.LOAD)
        && !lock.contains(
            part ->
                part.op() == Op.UNKNOWN
                    && !flow.alwaysPrecedes((int) part.immediate(), site.value()));
  }

  private List<Inner> behind(LiveCode caller, Site call, int depth) {
    LockCall take = syntax.locks().at(call);
    if (take != null) {
      return isUsable(take) ? List.of(new Inner(take, take.lock())) : List.of();
    }
    Global callee = LiveCode.callee(call);
    if (depth == 0 || callee == null || !syntax.locks().usesLocks(callee)) {
      return List.of();
    }
    List<Inner> found = new ArrayList<>();
    for (Inner inner : within(new Entry(callee, caller.arguments(call), depth - 1))) {
      Expression lock = inner.lock.at(call);
      // A null argument means that the callee locks something else, or nothing.
      if (lock != null && !lock.startsAtConstant()) {
        found.add(new Inner(inner.take, lock));
      }
    }
    return found;
  }

  /** What a function takes before it may have released a lock of its caller. */
  private List<Inner> within(Entry entry) {
    List<Inner> found = entered.get(entry);
    if (found == null) {
      Global function = entry.function;
      LiveCode code = new LiveCode(function, entry.constants);
      BitSet held =
          code.from(
              function.body().start(0),
              value -> syntax.locks().mayRelease(new Site(function, value), null));
      found =
          code.calls(held).stream()
              .flatMap(call -> behind(code, call, entry.depth).stream())
              .distinct()
              .toList();
      entered.put(entry, found);
    }
    return found;
  }
}
