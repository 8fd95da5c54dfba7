package dev.unknot.rules.deadlock;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.ContextSearch;
import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Routes;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.concurrency.summary.LockEvent;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.ir.Op;
import dev.unknot.model.LockKind;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.rules.Check;
import dev.unknot.rules.Engine;
import dev.unknot.rules.Faults;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.symbolic.smt.Feasibility;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.symbolic.term.Aliases;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the edges whose two locks are one object, so that the thread waits for itself. */
public final class DoubleLockCheck implements Check {
  private static final int MAX_CONTEXTS = 32;
  private static final int FEW_CONTEXTS = 3;

  /** Contexts of one edge that are put to the solver. */
  private static final int MAX_SOLVED = 6;

  /** Edges through wide calls that are looked at. */
  private static final int MAX_DOUBTFUL = 100;

  private final Engine engine;
  private final Locking locking;
  private final Aliases aliases;
  private final Modes modes;
  private final Faults faults = new Faults();

  private final Set<Call> doubted = new HashSet<>();
  private int doubtful;

  public DoubleLockCheck(Engine engine) {
    this.engine = engine;
    locking = engine.locking();
    aliases = engine.terms().aliases();
    modes = new Modes(engine);
  }

  @Override
  public List<Finding> run() {
    // A thread blocks at the first relock, which comes before the next round of its own
    // acquisition.
    for (LockDependency edge :
        locking.edges(LockEvent.Kind.ACQUIRE).stream()
            .sorted(
                Comparator.comparing(
                    one -> one.source().call().site().value() <= one.held().call().site().value()))
            .toList()) {
      Term held = edge.held().path();
      Term wanted = edge.source().subject();
      if ((held.equals(wanted)
              || LockId.mayAlias(
                  locking.locks().inAnyContext(held), locking.locks().inAnyContext(wanted)))
          && !faults.isSettled(edge.held().call())
          && !faults.isSettled(edge.source().call().site())
          && !engine.budgets().timeIsUp()
          && held.isDefinite()) {
        check(edge);
      }
    }
    return faults.findings();
  }

  private void check(LockDependency edge) {
    ContextSearch search = locking.contexts().of(edge);
    int solved = 0;
    Term held = edge.held().path();
    Term wanted = edge.source().subject();
    // Callers can make two paths equal only through parameters.
    boolean firm = locking.events().isFirm(edge.source());
    if (!firm && ++doubtful > MAX_DOUBTFUL) {
      if (doubtful == MAX_DOUBTFUL + 1) {
        engine.budgets().ranOut("relocks through calls with many targets");
      }
      return;
    }
    boolean callersDecide =
        held.equals(wanted)
            || (wanted.isDefinite()
                && Stream.of(held, wanted)
                    .anyMatch(path -> path.mentions(part -> part.is(Term.Kind.PARAMETER))));
    for (int i = 0;
        i < (callersDecide && firm ? MAX_CONTEXTS : FEW_CONTEXTS)
            && solved < MAX_SOLVED
            && search.get(i) != null;
        i++) {
      Occurrence occurrence = requireNonNull(search.get(i));
      List<Scenario.Operand> choices = sharedChoices(occurrence);
      // What a second turn of a recursion chooses is beyond the solver, and the first shows as
      // much.
      List<Call> chain = occurrence.trace().calls();
      if (choices == null
          || (!choices.isEmpty() && Set.copyOf(chain).size() < chain.size())
          || !blocks(occurrence)) {
        continue;
      }
      boolean readers = !occurrence.subject().mode().excludes(occurrence.holding().mode());
      Occurrence writer = readers ? modes.queuedWriter(occurrence, List.of(occurrence)) : null;
      if (readers && writer == null) {
        continue;
      }
      if (Certainty.of(occurrence).isLow() && !doubted.add(edge.held().call())) {
        continue;
      }
      solved++;
      Feasibility.Answer answer = engine.feasibility().check(scenario(occurrence, choices));
      if (!answer.isImpossible()
          && report(edge, occurrence, writer, Certainty.of(occurrence).and(Certainty.of(answer)))) {
        return;
      }
    }
  }

  /** The paths that the two locks are chosen among, if the code can choose the same for both. */
  private @Nullable List<Scenario.Operand> sharedChoices(Occurrence occurrence) {
    Trace.Hold hold = requireNonNull(occurrence.holding().hold());
    Term held = occurrence.holding().path();
    Term wanted = occurrence.subject().path();
    MustAlias sameness = new MustAlias(engine.terms());
    Place place = sameness.onlyPlace(occurrence.holding());
    if (aliases.mustAlias(held, wanted)
        || (place != null && place.equals(sameness.onlyPlace(occurrence.subject())))
        || occurrence.trace().frames().stream()
            .anyMatch(
                frame ->
                    frame.depth() >= hold.depth()
                        && frame.subject().isDefinite()
                        && frame.subject().equals(frame.pathOf(hold)))) {
      return List.of();
    }
    Set<Term> one =
        aliases.choices(Routes.atStart(occurrence, Routes.held(occurrence, 0), engine.terms()));
    Set<Term> other =
        aliases.choices(Routes.atStart(occurrence, Routes.subject(occurrence, 0), engine.terms()));
    if (one.stream()
        .anyMatch(
            path ->
                other.stream().anyMatch(second -> mayCollide(path.erased(), second.erased())))) {
      return List.of();
    }
    // The solver relates the holder's own terms to its branches better than those of its callers.
    int holder = Routes.held(occurrence, 0).waypoint();
    List<Scenario.Operand> own =
        common(
            holder,
            aliases.choices(hold.held().address()),
            aliases.choices(
                Routes.at(holder, occurrence, Routes.subject(occurrence, 0), engine.terms())));
    List<Scenario.Operand> lifted = common(0, one, other);
    return lifted != null && own != null && own.size() == lifted.size() ? own : lifted;
  }

  /** All that two locks are chosen among, or null if no choice is open to both. */
  private static @Nullable List<Scenario.Operand> common(
      int waypoint, Set<Term> one, Set<Term> other) {
    boolean meet =
        one.stream()
            .anyMatch(
                path ->
                    other.contains(path)
                        && path.isDefinite()
                        && !path.root().is(Term.Kind.CONSTANT));
    return meet
        ? Stream.concat(one.stream(), other.stream())
            .distinct()
            .map(path -> new Scenario.Operand(0, waypoint, path))
            .toList()
        : null;
  }

  /** Whether two elements of an array are picked by reducing unrelated values, as hashing does. */
  private boolean mayCollide(Term first, Term second) {
    Term one = first.base();
    Term other = second.base();
    if (mayHit(first, second) || mayHit(second, first)) {
      return true;
    }
    if (!one.is(Term.Kind.INDEX)
        || !other.is(Term.Kind.INDEX)
        || first.offset() != second.offset()
        || !aliases.mustAlias(one.part(0), other.part(0))) {
      return false;
    }
    Term left = reduced(one.part(1));
    Term right = reduced(other.part(1));
    Predicate<Term> input =
        part ->
            (part.size() == 1 && !part.is(Term.Kind.CONSTANT) && !part.is(Term.Kind.GLOBAL))
                || part.is(Term.Kind.INNER)
                || part.is(Term.Kind.LOAD);
    return left != null
        && right != null
        && !left.mentions(part -> input.test(part) && right.mentions(part::equals));
  }

  /** Whether a hashed element can be a given one of its array. */
  private boolean mayHit(Term hashed, Term fixed) {
    Term element = hashed.base();
    return element.is(Term.Kind.INDEX)
        && element.number() > 0
        && element.part(0).equals(fixed.base())
        && (fixed.offset() - hashed.offset()) % element.number() == 0
        && reduced(element.part(1)) != null;
  }

  /** The value that an index is the remainder of, or null if it is not one. */
  private @Nullable Term reduced(Term index) {
    if (index.is(Term.Kind.OPERATION)) {
      return index.op().isCast()
          ? reduced(index.part(0))
          : index.is(Op.UREM) || index.is(Op.SREM) || index.is(Op.AND) ? index.part(0) : null;
    }
    Term inside =
        index.is(Term.Kind.INNER)
            ? index.part(0)
            : index.is(Term.Kind.VALUE) ? engine.terms().returnedBy(index.site()) : null;
    return inside != null && reduced(inside) != null ? index : null;
  }

  private boolean blocks(Occurrence occurrence) {
    List<LockId> ids = occurrence.subject().ids();
    if (locking.kinds().mayBe(ids, LockKind.RECURSIVE)) {
      return false;
    }
    return !locking.kinds().mayBe(ids, LockKind.ERROR_CHECKING)
        || !Recovery.handlesSelfDeadlock(occurrence.trace().calls(), engine.paths());
  }

  private Scenario scenario(Occurrence occurrence, List<Scenario.Operand> choices) {
    List<Scenario.Relation> relations = new ArrayList<>();
    relations.add(
        new Scenario.Relation(
            Routes.subject(occurrence, 0), Scenario.Kind.SAME, Routes.held(occurrence, 0)));
    // Paths that differ are different locks unless the code makes them the same.
    for (int i = 0; i < choices.size(); i++) {
      for (int j = 0; j < i; j++) {
        relations.add(
            new Scenario.Relation(choices.get(i), Scenario.Kind.DIFFERENT, choices.get(j)));
      }
    }
    return new Scenario(List.of(Routes.of(occurrence, locking)), relations);
  }

  private boolean report(
      LockDependency edge, Occurrence occurrence, @Nullable Occurrence writer, Certainty found) {
    Narrator narrator = engine.narrator();
    Step held = narrator.hold(occurrence, occurrence.holding());
    Step wanted = narrator.event(Step.Action.WAITS, occurrence);
    List<Story> witness = new ArrayList<>(List.of(narrator.story(occurrence, held, wanted)));
    String lock = "`" + wanted.subject() + "`";
    String message = lock + " is locked again by the thread that holds it";
    String help =
        edge.held().doubt() > 0
                || (held.frame().equals(wanted.frame())
                    && held.stack().size() == wanted.stack().size())
            ? "release " + lock + " on every path that leads back to this lock"
            : "release " + lock + " first, or call a variant that expects it to be held";
    if (writer != null) {
      witness.add(narrator.story(writer, narrator.event(Step.Action.WAITS, writer)));
      message =
          lock + " is read-locked again by a reader, behind a queued writer that the lock prefers";
    } else if (held.shared()) {
      message = lock + " is write-locked by a thread that holds it for reading";
      help = "release the read lock first, or take the write lock from the start";
    }
    faults.add(
        Narrator.finding(Rule.DOUBLE_LOCK, found, message, wanted, witness, help),
        edge.held().call(),
        edge.source().call().site(),
        held.frame(),
        List.of(wanted.frame()));
    return !found.isLow();
  }
}
