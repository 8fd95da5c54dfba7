package dev.unknot.rules.race;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A loop that starts one thread in each round.
 *
 * @param waypoint the position of the loop's function in the thread's lineage
 * @param call the call in the loop that leads to the spawn
 * @param counter what counts the rounds, in that function's terms, if anything does
 * @param lifted the counter in the terms of the lineage's first function
 */
record Rounds(int waypoint, Call call, int header, @Nullable Term counter, @Nullable Term lifted) {
  static List<Rounds> of(ThreadInstance thread, Terms terms) {
    List<Rounds> found = new ArrayList<>();
    CallingContext lineage = thread.lineage();
    for (int i = 0; i < lineage.size(); i++) {
      Call call = lineage.get(i);
      int header = terms.memory().shapes().flow(call.caller()).loopOf(call.site().block());
      if (header >= 0) {
        Term counter = counter(call.caller(), header, terms);
        found.add(
            new Rounds(
                i,
                call,
                header,
                counter,
                counter == null ? null : lineage.above(i).liftPath(counter, terms)));
      }
    }
    return found;
  }

  static @Nullable Term counter(Global function, int header, Terms terms) {
    for (int phi = function.body().start(header); function.body().op(phi) == Op.PHI; phi++) {
      if (Terms.step(new Site(function, phi)) != 0) {
        return terms.of(function, phi);
      }
    }
    return null;
  }

  /** Whether a path of the lineage's first function is another in each round. */
  boolean changes(Term path) {
    Term root = path.root();
    return (lifted != null && path.mentions(lifted::equals))
        || (root.is(Term.Kind.VALUE)
            && root.owner().equals(call.caller())
            && root.site().block() >= header
            && root.owner().body().op((int) root.number()) == Op.CALL);
  }
}
