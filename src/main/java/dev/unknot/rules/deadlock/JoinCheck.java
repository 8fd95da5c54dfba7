package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds joins that hold a lock which the joined thread, or one that it joins in turn, still needs.
 */
public final class JoinCheck implements Check {
  private static final int MAX_CONTEXTS = 16;
  private static final int MAX_ACQUISITIONS = 12;
  private static final int MAX_JOINS = 3;
  private static final int MAX_FILES = 3;

  /** Joined threads that are followed for one join in the code, and solver calls made for it. */
  private static final int MAX_FOLLOWED = 200;

  private static final int MAX_SOLVED = 12;

  private static final Pattern THREAD_ASSIGNMENT = Pattern.compile("jthread::operator=$");

  private record Need(ThreadInstance thread, List<LockId> locks) {}

  private final Map<Need, List<Occurrence>> needs = new HashMap<>();
  private final Map<Site, Integer> followed = new HashMap<>();
  private final Map<Site, Integer> solved = new HashMap<>();
  private final Set<Site> doubted = new HashSet<>();
  private final Map<Occurrence, Boolean> blind = new HashMap<>();
  private final Engine engine;
  private final Concurrency concurrency;
  private final MustAlias sameness;
  private final Faults faults = new Faults();

  public JoinCheck(Engine engine) {
    this.engine = engine;
    concurrency = new Concurrency(engine);
    sameness = new MustAlias(engine.terms());
  }

  @Override
  public List<Finding> run() {
    for (LockDependency edge : engine.locking().edges(LockEvent.Kind.JOIN)) {
      Site cause = edge.source().call().site();
      for (Occurrence join :
          faults.isSettled(cause)
                  || followed.getOrDefault(cause, 0) > MAX_FOLLOWED
                  || engine.followsLeak(edge)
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
      if (!spend(followed, cause, MAX_FOLLOWED)) {
        return;
      }
      if (startsAfresh(last, joined)) {
        continue;
      }
      List<Occurrence> blocked =
          needs.computeIfAbsent(new Need(joined, held.ids()), this::acquisitions).stream()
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
        // One doubtful witness is as good as another, and the solver cannot make it firmer.
        if (certainty(joins, one).isLow()
            ? !doubted.add(cause)
            : !spend(solved, cause, MAX_SOLVED)) {
          continue;
        }
        Feasibility.Answer answer = engine.feasibleOnOneLock(first, one);
        if (!answer.isImpossible()) {
          report(joins, one, Certainty.of(answer), cause);
        }
        if (faults.isSettled(cause)) {
          return;
        }
      }
      for (EventSite source :
          joins.size() < MAX_JOINS
              ? engine.locking().events().sourcesInEntry(joined.entry())
              : List.<EventSite>of()) {
        if (source.kind() == LockEvent.Kind.JOIN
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

  /**
   * Whether a join is that of {@code slot = std::jthread(...)}, and the slot cannot hold an earlier
   * thread of that statement: it runs once, or fills another element each time.
   */
  private boolean startsAfresh(Occurrence join, ThreadInstance joined) {
    Site site = join.trace().frame(0).call().site();
    if (!site.location().isWithin(THREAD_ASSIGNMENT)) {
      return false;
    }
    List<Call> lineage = joined.lineage();
    Site spawn = lineage.get(lineage.size() - 1).site();
    List<Call> context = join.wholeChain();
    Term handle = join.trace().frame(0).subject();
    return context.subList(0, context.size() - 1).equals(lineage.subList(0, lineage.size() - 1))
        && spawn.location().outermost().line() == site.location().outermost().line()
        && (joined.isUnique()
            || (handle.is(Term.Kind.LOAD) && !handle.part(0).base().isExportable()));
  }

  private List<Occurrence> acquisitions(Need need) {
    return engine
        .searches(need.thread, LockEvent.Kind.ACQUIRE, need.locks)
        .flatMap(search -> search.first(2).stream())
        .toList();
  }

  private boolean spend(Map<Site, Integer> spent, Site cause, int limit) {
    int count = spent.merge(cause, 1, Integer::sum);
    if (count == limit + 1) {
      engine.budgets().ranOut("the threads of one join");
    }
    return count <= limit && !engine.budgets().timeIsUp();
  }

  /** Whether a handle seems to be of threads from all over the program, as a lost one does. */
  private boolean isBlind(Occurrence join) {
    return engine.threads().joinedBy(join.subject().path()).stream()
            .flatMap(thread -> Stream.ofNullable(engine.narrator().introduce(thread).startedAt()))
            .map(Frame::file)
            .distinct()
            .count()
        > MAX_FILES;
  }

  private Certainty certainty(List<Occurrence> joins, Occurrence blocked) {
    Occurrence join = joins.get(0);
    Certainty certainty = Certainty.of(join).and(Certainty.of(blocked));
    if (joins.stream().anyMatch(one -> blind.computeIfAbsent(one, this::isBlind))) {
      certainty = certainty.and(Certainty.low("the joined thread could not be told from others"));
    }
    List<Call> spawn = blocked.thread().chain();
    if (blocked.thread().parent() == null
        && spawn.size() == 1
        && engine.memory().calls().at(spawn.get(0).site()).size() > 2) {
      certainty =
          certainty.and(
              Certainty.low(
                  "one wrapper starts several kinds of thread, and the join may be of another"));
    }
    return sameness.same(join.thread(), join.holding(), blocked.thread(), blocked.subject())
        ? certainty
        : certainty.and(Certainty.SAME_KIND);
  }

  private void report(List<Occurrence> joins, Occurrence blocked, Certainty answered, Site cause) {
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
    Certainty certainty = answered.and(certainty(joins, blocked));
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
