package dev.unknot.rules.atomicity;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.access.Access;
import dev.unknot.concurrency.access.SharedData;
import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The changing, shared state that each small function touches, itself or a few calls down. */
final class Footprints {

  /** A function that touches more is a piece of work, not an operation on one thing. */
  private static final int MAX_TOUCHES = 24;

  /** A region that a function touches, at an address in its own terms. */
  record Touch(int region, Term address, boolean writes, boolean library) {}

  private record Key(Global function, int depth) {}

  private final Terms terms;
  private final SharedData shared;
  private final Map<Key, Optional<List<Touch>>> known = new HashMap<>();

  Footprints(Terms terms, SharedData shared) {
    this.terms = terms;
    this.shared = shared;
  }

  /** Nothing, for a function that touches too much. */
  List<Touch> of(Global function) {
    return of(function, Budget.FOOTPRINT_DEPTH.size()).orElse(List.of());
  }

  private Optional<List<Touch>> of(Global function, int depth) {
    Key key = new Key(function, depth);
    Optional<List<Touch>> touches = known.get(key);
    if (touches == null) {
      touches = collect(function, depth);
      known.put(key, touches);
    }
    return touches;
  }

  private Optional<List<Touch>> collect(Global function, int depth) {
    Set<Touch> touches = new LinkedHashSet<>();
    for (Access access : shared.accessesIn(function)) {
      for (int region : shared.regions(access)) {
        if (shared.changes(region)) {
          touches.add(
              new Touch(
                  region,
                  terms.of(function, access.pointer()).erased(),
                  access.writes(),
                  access.site().location().library()));
        }
      }
    }
    for (Call call : terms.memory().calls().from(function)) {
      if (CallGraph.descends(call)
          && !terms.memory().calls().isWide(call)
          && touches.size() <= MAX_TOUCHES
          && terms.budgets().permits(Budget.FOOTPRINT_DEPTH, depth > 0)) {
        Optional<List<Touch>> inner = of(call.callee(), depth - 1);
        if (inner.isEmpty()) {
          return inner;
        }
        inner
            .get()
            .forEach(
                touch ->
                    touches.add(
                        new Touch(
                            touch.region,
                            terms.liftPath(touch.address, call),
                            touch.writes,
                            touch.library)));
      }
    }
    return touches.size() > MAX_TOUCHES ? Optional.empty() : Optional.of(List.copyOf(touches));
  }
}
