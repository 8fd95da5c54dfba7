package dev.unknot.evidence;

import static dev.unknot.evidence.Verdict.assumingIf;

import dev.unknot.concurrency.context.Imprecision;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;

/** What it takes for granted that a thread runs, and that it gets to an event. */
public final class Premises {
  private Premises() {}

  public static Verdict of(Occurrence occurrence) {
    Imprecision imprecision = occurrence.imprecision();
    return assumingIf(imprecision.weakest() == Call.Resolution.POINTER, Assumption.POINTER_CALL)
        .and(
            assumingIf(
                imprecision.weakest() == Call.Resolution.SIGNATURE, Assumption.GUESSED_CALLEE))
        .and(
            assumingIf(imprecision.wide() || imprecision.dispatches() > 1, Assumption.MANY_CALLEES))
        .and(
            assumingIf(
                occurrence.primitive().is(Role.WAIT) && !occurrence.trace().released().isEmpty(),
                Assumption.WAIT_MUTEX))
        .and(assumingIf(imprecision.firstUse(), Assumption.FIRST_USE))
        .and(assumingIf(imprecision.movedOut(), Assumption.MOVED_FROM))
        .and(assumingIf(imprecision.hasManyConditions(), Assumption.HEAP_STATE))
        .and(of(occurrence.thread()));
  }

  public static Verdict of(ThreadInstance thread) {
    ThreadInstance top = thread.top();
    return top.is(Root.Kind.CALLBACK)
        ? Verdict.assuming(
            Assumption.OUTSIDE_CALLBACK,
            "code outside the input runs `" + top.entry().name() + "` on any thread")
        : assumingIf(top.is(Root.Kind.EXPORTED), Assumption.EXPORTED_CALL);
  }
}
