package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.MustAlias;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.context.Traces;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.demand.Address;
import dev.unknot.pointer.demand.Answer;
import dev.unknot.pointer.demand.Components;
import dev.unknot.pointer.demand.Origins;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.waitfor.Edge;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Do the callees and the objects of a whole ring come from where it needs them to? Each is traced
 * backwards in its own thread's context. What a trace cannot rule out, something has to show.
 */
final class TraceRefinement implements Refinement {
  private static final Verdict OTHER_CALLEE =
      new Verdict.Refuted(
          "a call through a pointer reaches other functions in this chain of calls");
  private static final Verdict OTHER_OBJECTS =
      new Verdict.Refuted(
          "what one thread waits for was made elsewhere than what the next one owes");

  private final Memory memory;
  private final Traces traces;
  private final MustAlias sameness;
  private final Origins origins;

  /**
   * The edges that a trace has told apart once. Only those are worth tracing before a ring closes.
   */
  private final Set<List<Edge>> parted = new HashSet<>();

  private @Nullable Components components;

  TraceRefinement(Terms terms, Traces traces, Origins origins) {
    this.traces = traces;
    this.origins = origins;
    memory = terms.memory();
    sameness = new MustAlias(terms);
  }

  @Override
  public String name() {
    return "traces";
  }

  @Override
  public Verdict judge(Line line) {
    if (!line.closed()) {
      return line.newLinks().stream()
              .anyMatch(link -> parted.contains(edgesOf(link)) && of(link).isRefuted())
          ? OTHER_OBJECTS
          : Verdict.holds();
    }
    Verdict verdict = Verdict.holds();
    for (Line.Link link : line.isRelock() ? List.<Line.Link>of() : line.links()) {
      verdict = verdict.and(of(link));
      if (verdict.isRefuted()) {
        parted.add(edgesOf(link));
        return verdict;
      }
    }
    return line.occurrences().stream().allMatch(traces::mayMakeCalls) ? verdict : OTHER_CALLEE;
  }

  private static List<Edge> edgesOf(Line.Link link) {
    return List.of(link.waiter().edge(), link.debtor().edge());
  }

  private Verdict of(Line.Link link) {
    Occurrence waiter = link.waiter().at();
    return switch (link.waiter().arc().to().kind()) {
      case LOCK -> ofLock(link);
      case END -> {
        List<Address> handles = traces.of(waiter, link.wanted(), Traces.Effort.FULL).possible();
        yield handles == null
                || handles.stream()
                    .anyMatch(handle -> traces.isHandleOf(handle, link.debtor().thread()))
            ? Verdict.holds()
            : OTHER_OBJECTS;
      }
      case SIGNAL -> {
        Occurrence wake = link.debtor().edge().wake();
        yield side(waiter, link.wanted()).excludes(side(wake, wake.subject()))
            ? OTHER_OBJECTS
            : Verdict.holds();
      }
    };
  }

  private Verdict ofLock(Line.Link link) {
    if (sameness.same(link.waiter().thread(), link.wanted(), link.debtor().thread(), link.held())) {
      return Verdict.holds();
    }
    Side wanted = side(link.waiter().at(), link.wanted());
    Side held = side(link.debtor().at(), link.held());
    if (wanted.excludes(held)) {
      return OTHER_OBJECTS;
    }
    boolean peers =
        link.waiter().arc().isNesting()
            && LockId.shareClass(link.wanted().ids(), link.waiter().at().holding().ids())
            && wanted.sharesOrigin(side(link.waiter().at(), link.waiter().at().holding()));
    boolean shown =
        wanted.isShownWith(held)
            || (peers
                ? takesAnyTwo(link.waiter().at())
                : (wanted.isCoveredBy(held) && held.isCoveredBy(wanted))
                    || (!wanted.isPart() && !held.isPart())
                    || sameness.isHandedOver(
                        link.waiter().at(), link.wanted(), link.held(), origins)
                    || sameness.isHandedOver(
                        link.debtor().at(), link.held(), link.wanted(), origins));
    return Verdict.assumingIf(!shown, Assumption.UNTRACED_OBJECT);
  }

  /**
   * Whether a function locks two objects that it is given, so that nothing in it tells them apart.
   */
  private static boolean takesAnyTwo(Occurrence nesting) {
    Trace.Hold hold = requireNonNull(nesting.holding().hold());
    Trace holder = nesting.trace().frame(hold.depth());
    return holder.pathOf(hold).root().is(Term.Kind.PARAMETER)
        && holder.subject().root().is(Term.Kind.PARAMETER);
  }

  private Side side(Occurrence occurrence, Occurrence.Lock lock) {
    return new Side(
        occurrence.thread(), lock.path().view(), traces.of(occurrence, lock, Traces.Effort.FULL));
  }

  /** One thread's end of a link. */
  private final class Side {
    private final ThreadInstance thread;
    private final @Nullable View view;
    private final List<Address> shown;
    private final List<Address> possible;

    Side(ThreadInstance thread, @Nullable View view, Answer answer) {
      this.thread = thread;
      this.view = view;
      shown = answer.shown();
      possible = Objects.requireNonNullElse(answer.possible(), List.of(Address.any(view)));
    }

    /** Each thread that runs an allocation gets an object of its own. */
    private boolean meets(Address mine, Side other, Address theirs) {
      return traces.types().overlap(mine, theirs)
          && !(traces.isOwn(mine, thread) && traces.isOwn(theirs, other.thread));
    }

    boolean excludes(Side other) {
      return possible.stream()
          .noneMatch(
              mine -> other.possible.stream().anyMatch(theirs -> meets(mine, other, theirs)));
    }

    boolean sharesOrigin(Side other) {
      return possible.stream()
          .anyMatch(
              mine ->
                  other.possible.stream().anyMatch(theirs -> traces.types().overlap(mine, theirs)));
    }

    /** Whether both were traced to one origin, or to what a client chooses. */
    boolean isShownWith(Side other) {
      return shown.stream()
          .anyMatch(
              mine ->
                  other.shown.stream()
                      .anyMatch(
                          theirs ->
                              meets(mine, other, theirs)
                                  && mayBeChosen(mine, theirs, other.thread)
                                  && mayBeChosen(theirs, mine, thread)));
    }

    /**
     * Outside code can hardly choose what a thread is only now making, or a part of something else.
     */
    private boolean mayBeChosen(Address choice, Address object, ThreadInstance user) {
      View chosen = traces.types().viewOf(choice);
      View whole = traces.types().viewOf(object);
      return !choice.isAny()
          || (!(traces.isOwn(object, user) && user.is(Root.Kind.EXPORTED))
              && (chosen == null
                  || whole == null
                  || !isPart(chosen)
                  || (object.isAny() && !isPart(whole))
                  || (object.isAny() && chosen.equals(whole))));
    }

    boolean isCoveredBy(Side other) {
      return possible.stream()
          .allMatch(
              mine ->
                  mine.isObject()
                      && other.possible.stream()
                          .anyMatch(theirs -> theirs.isObject() && meets(mine, other, theirs)));
    }

    boolean isPart() {
      return isPart(view);
    }

    private boolean isPart(@Nullable View seen) {
      if (components == null) {
        components = new Components(memory, origins);
      }
      return seen != null && components.isPart(seen.type());
    }
  }
}
