package dev.unknot.rules.misuse;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.term.Term;
import java.util.List;

/** Tells whether only an exception from several calls down can leave a guard nothing to release. */
record Unwinding(Paths paths, Locking locking) {
  /** One landing pad serves many calls, so it matters which of them threw with the lock free. */
  boolean isFromAfar(Trace frame) {
    Site site = frame.call().site();
    if (paths.handlesFromAfar(site)) {
      return true;
    } else if (!paths.terms().memory().shapes().flow(site.function()).isExceptional(site.value())) {
      return false;
    }
    List<Site> throwers =
        paths.terms().memory().calls().from(frame.function()).stream()
            .filter(call -> unwindsTo(call.site(), site) && throwsWithout(frame.subject(), call))
            .map(Call::site)
            .toList();
    return !throwers.isEmpty() && throwers.stream().allMatch(thrower -> isFar(thrower, 1));
  }

  private boolean unwindsTo(Site call, Site handler) {
    Body body = call.body();
    return body.op(call.value() + 1) == Op.INVOKE
        && paths
            .terms()
            .memory()
            .shapes()
            .flow(call.function())
            .mayPrecede(body.start(body.successors(call.block())[1]), handler.value());
  }

  private boolean throwsWithout(Term lock, Call call) {
    return !throwsAfterRelease(call).isEmpty()
        || locking.summaries().before(call).stream()
            .filter(state -> !state.property().holds(lock))
            .flatMap(state -> paths.plain(call, state).stream())
            .anyMatch(outcome -> outcome.ending() == Ending.THROW);
  }

  /** Where a callee throws after it has released a caller's lock. */
  private List<Site> throwsAfterRelease(Call call) {
    return locking.summaries().exits(call.callee()).stream()
        .filter(exit -> exit.ending() == Ending.THROW && !exit.property().released().isEmpty())
        .map(Exit::at)
        .toList();
  }

  private boolean isFar(Site thrower, int callers) {
    if (paths.throwsFromAfar(thrower, callers)) {
      return true;
    }
    List<Site> whileReleased =
        paths.terms().memory().calls().at(thrower).stream()
            .flatMap(call -> throwsAfterRelease(call).stream())
            .toList();
    return !whileReleased.isEmpty()
        && whileReleased.stream().allMatch(inner -> isFar(inner, callers + 1));
  }
}
