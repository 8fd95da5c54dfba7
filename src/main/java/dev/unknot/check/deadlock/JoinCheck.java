package dev.unknot.check.deadlock;

import dev.unknot.check.Certainty;
import dev.unknot.check.Check;
import dev.unknot.check.Engine;
import dev.unknot.check.Faults;
import dev.unknot.check.Narrator;
import dev.unknot.check.Routes;
import dev.unknot.check.Sameness;
import dev.unknot.finding.Finding;
import dev.unknot.finding.Rule;
import dev.unknot.finding.Step;
import dev.unknot.finding.Story;
import dev.unknot.ir.Site;
import dev.unknot.lock.Edge;
import dev.unknot.lock.Event;
import dev.unknot.lock.LockId;
import dev.unknot.lock.Occurrence;
import dev.unknot.lock.Source;
import dev.unknot.path.Feasibility;
import dev.unknot.path.Scenario;
import dev.unknot.pointer.Call;
import dev.unknot.thread.ThreadInstance;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds joins that hold a lock which the joined thread, or one that it joins in turn, still needs.
 */
public final class JoinCheck implements Check {
  private static final int MAX_CONTEXTS = 16;
  private static final int MAX_ACQUISITIONS = 12;
  private static final int MAX_JOINS = 3;

  private final Engine engine;
  private final Concurrency concurrency;
  private final Sameness sameness;
  private final Faults faults = new Faults();

  public JoinCheck(Engine engine) {
    this.engine = engine;
    concurrency = new Concurrency(engine);
    sameness = new Sameness(engine.terms());
  }

  @Override
  public List<Finding> run() {
    for (Edge edge : engine.locking().edges(Event.Kind.JOIN)) {
      Site cause = edge.source().call().site();
      for (Occurrence join :
          faults.isSettled(cause)
                  || engine.isLeaked(edge.held())
                  || !engine.locking().events().isFirm(edge.source())
              ? List.<Occurrence>of()
              : engine.locking().contexts().of(edge).first(MAX_CONTEXTS)) {
        if (!faults.isSettled(cause) && !engine.budgets().timeIsUp()) {
          follow(List.of(join), cause);
        }
      }
    }
    return faults.findings();
  }

  /** Each of {@code joins} is made by the thread that the one before it joins. */
  private void follow(List<Occurrence> joins, Site cause) {
    Occurrence first = joins.get(0);
    Occurrence last = joins.get(joins.size() - 1);
    Occurrence.Lock held = first.holding();
    for (ThreadInstance joined : engine.threads().joinedBy(last.subject().path())) {
      List<Occurrence> blocked =
          engine
              .searches(joined, Event.Kind.ACQUIRE, held.ids())
              .flatMap(search -> search.first(2).stream())
              .filter(
                  one ->
                      one.subject().mode().excludes(held.mode())
                          && LockId.mayAlias(one.subject().ids(), held.ids())
                          && !engine
                              .locking()
                              .locks()
                              .areDifferentMembers(one.subject().path().view(), held.path().view())
                          && !sameness.isUnpublished(one, one.subject())
                          && joins.stream().allMatch(join -> concurrency.mayCoincide(join, one)))
              .limit(MAX_ACQUISITIONS)
              .toList();
      for (Occurrence one : blocked) {
        Feasibility.Answer answer =
            engine
                .feasibility()
                .check(
                    new Scenario(
                        List.of(
                            Routes.of(first, engine.locking()), Routes.of(one, engine.locking())),
                        List.of(
                            new Scenario.Relation(
                                Routes.held(first, 0),
                                Scenario.Kind.SAME,
                                Routes.subject(one, 1)))));
        if (!answer.isImpossible()) {
          report(joins, one, Certainty.of(answer), cause);
        }
        if (faults.isSettled(cause)) {
          return;
        }
      }
      for (Source source :
          joins.size() < MAX_JOINS
              ? engine.locking().events().sourcesInEntry(joined.entry())
              : List.<Source>of()) {
        if (source.kind() == Event.Kind.JOIN
            && joins.stream().noneMatch(join -> join.thread().equals(joined))) {
          engine
              .locking()
              .contexts()
              .of(source, joined)
              .first(1)
              .forEach(
                  next -> follow(Stream.concat(joins.stream(), Stream.of(next)).toList(), cause));
        }
      }
    }
  }

  private void report(List<Occurrence> joins, Occurrence blocked, Certainty solved, Site cause) {
    Narrator narrator = engine.narrator();
    Occurrence first = joins.get(0);
    Step held = narrator.hold(first, first.holding());
    Step join = narrator.event(Step.Action.JOINS, first);
    List<Story> witness = new ArrayList<>(List.of(narrator.story(first, held, join)));
    joins.stream()
        .skip(1)
        .forEach(
            next -> witness.add(narrator.story(next, narrator.event(Step.Action.JOINS, next))));
    witness.add(narrator.story(blocked, narrator.event(Step.Action.WAITS, blocked)));
    Certainty certainty = solved.and(Certainty.of(first)).and(Certainty.of(blocked));
    List<Call> spawn = blocked.thread().chain();
    if (blocked.thread().parent() == null
        && spawn.size() == 1
        && engine.memory().calls().at(spawn.get(0).site()).size() > 2) {
      certainty =
          certainty.and(
              Certainty.low(
                  "one wrapper starts several kinds of thread, and the join may be of another"));
    }
    if (!sameness.same(first.thread(), first.holding(), blocked.thread(), blocked.subject())) {
      certainty = certainty.and(Certainty.SAME_KIND);
    }
    faults.add(
        Narrator.finding(
            Rule.JOIN_DEADLOCK,
            certainty,
            "`"
                + held.subject()
                + "` is held while joining "
                + witness.get(1).thread()
                + ", which cannot end without it",
            join,
            witness,
            "release `" + held.subject() + "` before the join"),
        cause,
        join.frame());
  }
}
