package dev.unknot.tools.mutation.site;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.LockKind;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the lock and unlock calls of reached functions. A thin wrapper is a small function that
 * makes one such call on every path, on a lock that its caller can name, and touches no other lock.
 * A guard is a wrapper that keeps the lock's address in an object on its caller's stack.
 */
public final class LockCalls {
  /** In values. Leaves room for checking the result and reporting a failure. */
  private static final int MAX_WRAPPER = 100;

  private final Reach reach;
  private final Models models;
  private final Shapes shapes;
  private final Map<Global, Map<Integer, LockCall>> calls = new HashMap<>();
  private final Map<Global, LockCall> wrappers = new HashMap<>();
  private final Set<Global> locking = new HashSet<>();
  private final Set<Global> releasing = new HashSet<>();

  LockCalls(Reach reach, Models models, Shapes shapes) {
    this.reach = reach;
    this.models = models;
    this.shapes = shapes;
    List<LiveCode> functions = reach.functions();
    for (LiveCode code : functions) {
      if (code.calls().stream().anyMatch(call -> direct(call) != null)) {
        markWithCallers(code.function(), locking, call -> true);
      }
    }
    functions.forEach(code -> byValue(code.function()));
    for (LiveCode code : functions) {
      if (in(code.function()).stream().anyMatch(call -> call.releases() && !isTakenBefore(call))) {
        // A caller that takes some lock first is presumed to have supplied the one released.
        markWithCallers(
            code.function(), releasing, call -> at(call) == null && !followsALock(call));
      }
    }
  }

  public List<LockCall> in(Global function) {
    return List.copyOf(byValue(function).values());
  }

  @Nullable LockCall at(Site site) {
    return byValue(site.function()).get(site.value());
  }

  boolean isWrapper(Global function) {
    return wrappers.containsKey(function);
  }

  /** Whether a function leads to any lock call. */
  boolean usesLocks(Global function) {
    return locking.contains(function);
  }

  /** Whether an instruction releases a lock, or may under another name or in a callee. */
  boolean mayRelease(Site site, @Nullable Expression lock) {
    LockCall call = at(site);
    if (call != null) {
      return call.releases() && (call.lock().equals(lock) || !isTakenBefore(call));
    }
    return site.body().op(site.value()) == Op.CALL && releasing.contains(LiveCode.callee(site));
  }

  private boolean isTakenBefore(LockCall release) {
    return locksBefore(release.site()).anyMatch(call -> call.isOn(release.lock()));
  }

  private boolean followsALock(Site site) {
    return locksBefore(site).findAny().isPresent();
  }

  private Stream<LockCall> locksBefore(Site site) {
    return in(site.function()).stream()
        .filter(call -> !call.releases() && call.site().value() < site.value());
  }

  private void markWithCallers(Global function, Set<Global> marked, Predicate<Site> spreads) {
    Deque<Global> work = new ArrayDeque<>(List.of(function));
    while (!work.isEmpty()) {
      Global next = work.pop();
      if (marked.add(next)) {
        reach.callers(next).stream().filter(spreads).forEach(call -> work.push(call.function()));
      }
    }
  }

  private Map<Integer, LockCall> byValue(Global function) {
    Map<Integer, LockCall> known = calls.get(function);
    if (known != null || !locking.contains(function)) {
      return known == null ? Map.of() : known;
    }
    Map<Integer, LockCall> found = new LinkedHashMap<>();
    calls.put(function, found);
    Map<Expression, Expression> guards = new HashMap<>();
    for (Site site : reach.code(function).calls()) {
      LockCall call = direct(site);
      call = call == null ? wrapped(site, guards) : call;
      if (call != null) {
        found.put(site.value(), call.movedTo(site, call.lock().reading(guards)));
      }
    }
    if (found.size() == 1 && isThin(found.values().iterator().next())) {
      wrappers.put(function, found.values().iterator().next());
    }
    return found;
  }

  private @Nullable LockCall direct(Site site) {
    Primitive row = reach.row(site);
    if (row == null || (row.role() != Role.LOCK && row.role() != Role.UNLOCK)) {
      return null;
    }
    boolean recursive = row.kind() == LockKind.RECURSIVE;
    for (Location at = site.location(); at != null; at = at.inlinedAt()) {
      Primitive inlined = models.ofInlined(at);
      recursive |= inlined != null && inlined.kind() == LockKind.RECURSIVE;
    }
    Expression lock = Expression.argument(site, row.object());
    return lock == null
        ? null
        : new LockCall(site, lock, requireNonNull(LiveCode.callee(site)), row, recursive);
  }

  private @Nullable LockCall wrapped(Site site, Map<Expression, Expression> guards) {
    Global callee = LiveCode.callee(site);
    if (callee == null || !locking.contains(callee) || callee.body().size() > MAX_WRAPPER) {
      return null;
    }
    byValue(callee);
    LockCall inner = wrappers.get(callee);
    Expression lock = inner == null ? null : inner.lock().at(site);
    if (inner == null || lock == null) {
      return null;
    }
    if (!inner.releases()) {
      noteGuard(site, callee, guards);
    }
    return inner.movedTo(site, lock);
  }

  /** Records what a wrapper stores in its caller's stack objects. */
  private static void noteGuard(Site site, Global wrapper, Map<Expression, Expression> guards) {
    Body body = wrapper.body();
    for (int value = 0; value < body.size(); value++) {
      if (body.op(value) == Op.STORE) {
        Expression cell = Expression.of(wrapper, body.operand(value, 0)).at(site);
        Expression stored = Expression.of(wrapper, body.operand(value, 1)).at(site);
        if (cell != null
            && stored != null
            && cell.base().op() == Op.UNKNOWN
            && site.body().op((int) cell.base().immediate()) == Op.ALLOCA) {
          guards.put(cell, stored);
        }
      }
    }
  }

  private boolean isThin(LockCall only) {
    Global function = only.site().function();
    if (function.body().size() > MAX_WRAPPER
        || only.lock().contains(Op.UNKNOWN)
        || !shapes.flow(function).isUnavoidable(only.site().value())
        || shapes.repeats(only.site())) {
      return false;
    }
    LiveCode code = reach.code(function);
    return code.calls().stream()
        .filter(call -> !call.equals(only.site()))
        .filter(call -> LiveCode.callee(call) == null || locking.contains(LiveCode.callee(call)))
        .noneMatch(call -> code.returns(code.from(call.value(), value -> false)));
  }
}
