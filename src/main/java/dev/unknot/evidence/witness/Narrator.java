package dev.unknot.evidence.witness;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockId;
import dev.unknot.concurrency.lock.LockWords;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.summary.HeldSet;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.evidence.execution.Run;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Mode;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.symbolic.term.Wording;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells occurrences as steps of a witness, at the user's own lines and in the source's names. */
public final class Narrator {
  /** A function this small that returns with a lock held is only a way to take it. */
  private static final int MAX_WRAPPER = 48;

  /** One call on the way to an event, with the lock as that call's function knows it. */
  private record Level(Call call, Term path) {}

  private static final String NAMELESS = "a lock without a name";

  private final Conditions conditions;
  private final Terms terms;
  private final Introductions introductions;
  private final Locking locking;
  private final Map<Global, Wording> wordings = new HashMap<>();

  public Narrator(Code code) {
    conditions = new Conditions(code, this::wording);
    terms = code.terms();
    introductions = new Introductions(terms);
    locking = code.locking();
  }

  /**
   * The event of an occurrence, with the conditions of the path that ran, or else those that all
   * paths share.
   */
  public Step event(Step.Action action, Occurrence occurrence, @Nullable Run run) {
    List<Level> levels = new ArrayList<>();
    occurrence
        .trace()
        .frames()
        .forEach(frame -> levels.add(0, new Level(frame.call(), frame.subject())));
    return step(action, levels, occurrence.subject(), depth -> conditions(occurrence, depth, run));
  }

  private List<String> conditions(Occurrence occurrence, int depth, @Nullable Run run) {
    Trace frame = occurrence.trace().frame(depth);
    Site site = frame.call().site();
    return run != null
        ? conditions.of(run, depth, site, locksOf(occurrence))
        : conditions.of(
            frame.function(),
            frame.state().facts().keep(term -> !terms.endsEarlierLoop(term, site)));
  }

  /**
   * The acquisition of a lock that is held at an occurrence, by the calls that a run made if there
   * is one.
   */
  public Step hold(Occurrence occurrence, Occurrence.Lock lock, @Nullable Run run) {
    Trace.Hold hold = requireNonNull(lock.hold());
    List<Level> levels = new ArrayList<>();
    List<Call> made = run == null ? List.of() : run.acquisition();
    if (made.isEmpty()
        || made.equals(hold.held().origin())
        || !made.get(made.size() - 1).is(Role.LOCK)) {
      for (HeldLock at = hold.held(); at != null; at = at.inner()) {
        levels.add(0, new Level(at.call(), at.path()));
      }
    } else {
      CallingContext calls = CallingContext.of(made);
      Term path =
          requireNonNull(
                  terms.argument(
                      calls.innermost(), requireNonNull(calls.innermost().primitive()).object()))
              .erased();
      for (int i = made.size() - 1; i >= 0; i--) {
        levels.add(new Level(made.get(i), i == 0 ? hold.held().path() : path));
        path = i == 0 ? path : terms.liftPath(path, made.get(i - 1));
      }
    }
    for (int depth = hold.depth() + 1; depth <= occurrence.trace().depth(); depth++) {
      Trace frame = occurrence.trace().frame(depth);
      levels.add(new Level(frame.call(), frame.pathOf(hold)));
    }
    return step(Step.Action.HOLDS, levels, lock, depth -> List.of());
  }

  /** An access or call that ends an occurrence, at its own line. */
  public Step at(Step.Action action, String subject, Occurrence occurrence, @Nullable Run run) {
    Trace last = occurrence.trace().frame(0);
    return beside(
        action, subject, occurrence, 0, last.call().site(), conditions(occurrence, 0, run));
  }

  /** The statement by which a run leaves the function of an acquisition, with its lock held. */
  public Step leaving(String subject, Occurrence acquisition, Site exit, @Nullable Run run) {
    return beside(
        Step.Action.LEAVES,
        subject,
        acquisition,
        0,
        exit,
        run == null ? List.of() : conditions.of(run, 0, exit, locksOf(acquisition)));
  }

  /** The locks that an occurrence is about. None stand for all. */
  private List<LockId> locksOf(Occurrence occurrence) {
    return occurrence.held() == null ? occurrence.subject().ids() : occurrence.holding().ids();
  }

  /** A thread's story: the locks that it holds at an occurrence, and then some steps. */
  public Story holdingAll(Occurrence occurrence, Step... steps) {
    return story(
        occurrence,
        Stream.concat(
                occurrence.holds().stream().map(lock -> hold(occurrence, lock, null)),
                Stream.of(steps))
            .toArray(Step[]::new));
  }

  /** Something at another instruction of one of an occurrence's frames. */
  public Step beside(
      Step.Action action,
      String subject,
      Occurrence occurrence,
      int depth,
      Site site,
      List<String> when) {
    List<Frame> stack = new ArrayList<>(frames(site));
    for (int above = depth + 1; above <= occurrence.trace().depth(); above++) {
      stack.addAll(frames(occurrence.trace().frame(above).call().site()));
    }
    if (stack.isEmpty()) {
      stack.add(frame(site.location(), site.function()));
    }
    return new Step(action, subject, false, stack, 0, when);
  }

  private Step step(
      Step.Action action,
      List<Level> levels,
      Occurrence.Lock lock,
      IntFunction<List<String>> when) {
    int shown = 0;
    while (shown < levels.size() - 1 && isWrapper(levels.get(shown))) {
      shown++;
    }
    List<Frame> stack = new ArrayList<>();
    int index = 0;
    for (int i = 0; i < levels.size(); i++) {
      List<Frame> frames = frames(levels.get(i).call.site());
      index =
          i == shown
              ? stack.size() + inlinedWrappers(levels.get(i).call.site(), frames.size())
              : index;
      stack.addAll(frames);
    }
    Level level = levels.get(shown);
    if (stack.isEmpty()) {
      stack.add(frame(level.call.site().location(), level.call.caller()));
    }
    return new Step(
        action,
        name(levels, shown, lock),
        lock.mode() == Mode.SHARED,
        stack,
        Math.min(index, stack.size() - 1),
        when.apply(shown));
  }

  /**
   * The number of innermost frames at a site that are a guard's inlined constructor or the like.
   */
  private static int inlinedWrappers(Site site, int frames) {
    int count = 0;
    for (Location at = site.location();
        at.inlinedAt() != null && count < frames - 1;
        at = at.inlinedAt()) {
      if (!at.library() && !LockWords.isGuardFunction(at.function())) {
        break;
      }
      count += at.library() ? 0 : 1;
    }
    return count;
  }

  private boolean isWrapper(Level level) {
    Global function = level.call.caller();
    if (frames(level.call.site()).isEmpty()
        || (level.path.isExportable()
            && locking.locks().isPassedThrough(level.path)
            && isSmall(function, 4))) {
      return true;
    }
    if (isSmall(function, 4) && isThreadObject(level.path)) {
      return true;
    }
    if (endsLocalGuard(level.call.site())) {
      return false;
    }
    List<Exit<HeldSet>> exits = locking.summaries().exits(function);
    return isSmall(function, 1)
        && (exits.stream()
                .flatMap(exit -> exit.property().held().stream())
                .anyMatch(
                    held ->
                        held.path().equals(level.path)
                            && !locking.summaries().isReleasedInPlace(held))
            || (!exits.isEmpty()
                && exits.stream()
                    .allMatch(exit -> exit.property().released().contains(level.path))));
  }

  private static boolean isSmall(Global function, int scale) {
    return function.body().size() <= scale * MAX_WRAPPER;
  }

  private String name(List<Level> levels, int shown, Occurrence.Lock lock) {
    List<Level> order = new ArrayList<>(levels.subList(0, shown + 1));
    Collections.reverse(order);
    order.addAll(levels.subList(shown + 1, levels.size()));
    for (Level level : order) {
      boolean handle = levels.get(0).call.is(Role.JOIN);
      Wording wording = wording(level.call.caller());
      String name =
          handle
              ? wording.value(level.path)
              : wording.object(level.path, locking.locks().words()::isWhole);
      if (name != null
          && (level.equals(levels.get(shown))
              || lock.ids().isEmpty()
              || !locking.locks().isPassedThrough(level.path))) {
        return name;
      }
    }
    return lock.ids().isEmpty() ? NAMELESS : lock.ids().get(0).family().name();
  }

  public Wording wording(Global function) {
    return wordings.computeIfAbsent(function, unused -> new Wording(terms, function));
  }

  public List<String> conditions(Global function, Facts facts) {
    return conditions.of(function, facts);
  }

  /**
   * The source frames of an instruction, innermost first, without those of the standard library.
   */
  public static List<Frame> frames(Site site) {
    List<Frame> frames = new ArrayList<>();
    for (Location at = site.location(); at != null; at = at.inlinedAt()) {
      if (!at.library() && (at.line() > 0 || !site.function().symbol().location().library())) {
        frames.add(frame(at, site.function()));
      }
    }
    return frames;
  }

  static Frame frame(Location location, Global function) {
    Location start = function.symbol().location();
    return location.line() == 0 && start.line() > 0 && location.inlinedAt() == null
        ? new Frame(function.name(), start.file(), start.line(), 0)
        : new Frame(
            location.function().isEmpty() ? function.name() : location.function(),
            location.file(),
            location.line(),
            location.column());
  }

  public Story story(Occurrence occurrence, Step... steps) {
    ThreadInstance thread = occurrence.thread();
    Call first = occurrence.trace().call();
    Global function =
        introductions.callsGivenFunction(thread, first) ? first.callee() : thread.entry();
    List<Frame> stack = steps[steps.length - 1].stack();
    String name =
        function.symbol().location().library()
            ? stack.get(stack.size() - 1).function()
            : function.name();
    return introductions.story(thread, function, name, List.of(steps));
  }

  /** The story of a thread that needs no other, which claims only what its run has shown. */
  public Story alone(Occurrence occurrence, @Nullable Run run, Step... steps) {
    return run == null
        ? story(occurrence, steps)
        : new SingleThread(this, conditions, locking, occurrence, run).story(List.of(steps));
  }

  /** A thread's story before it has any steps. */
  public Story introduce(ThreadInstance thread) {
    Global function = purpose(thread);
    return introductions.story(thread, function, function.name(), List.of());
  }

  /** The user's function that a thread is started for. */
  public Global purpose(ThreadInstance thread) {
    return introductions.purpose(thread);
  }

  /** What one function calls the lock at a path. */
  public String lockName(Global function, Term path) {
    String name = wording(function).object(path, locking.locks().words()::isWhole);
    List<LockId> ids = locking.locks().of(path.erased());
    return name != null ? name : ids.isEmpty() ? NAMELESS : ids.get(0).family().name();
  }

  /** The innermost frame of an instruction that is the user's, or else its function's. */
  public static Frame frame(Site site) {
    List<Frame> frames = frames(site);
    return frames.isEmpty() ? frame(site.location(), site.function()) : frames.get(0);
  }

  public static Frame frame(Global function) {
    return frame(Location.UNKNOWN, function);
  }

  /**
   * Names a fault by its locks and functions, which outlast edits that move lines. Steps that
   * depend on the path that ran are left out.
   */
  public static String identity(List<Story> witness) {
    return witness.stream()
        .map(
            story ->
                story.steps().stream()
                    .filter(
                        step ->
                            step.action() != Step.Action.KEEPS
                                && step.action() != Step.Action.SKIPS)
                    .map(step -> step.subject() + " in " + step.frame().function())
                    .collect(Collectors.joining(", ")))
        .sorted()
        .collect(Collectors.joining("; "))
        .replaceAll("\\(anonymous at [^)]*\\)", "(anonymous)");
  }

  /** Whether a call is the end of a standard guard that is a local variable. */
  private static boolean endsLocalGuard(Site site) {
    Location at = site.location();
    while (at.inlinedAt() != null && at.inlinedAt().library()) {
      at = at.inlinedAt();
    }
    return at.library() && at.function().contains("::~") && !site.function().name().contains("::~");
  }

  /** Whether a handle is that of the thread object that a function is given. */
  private static boolean isThreadObject(Term handle) {
    View holder =
        handle.is(Term.Kind.LOAD) && handle.part(0).base().is(Term.Kind.PARAMETER)
            ? handle.part(0).view()
            : null;
    return holder != null
        && holder.type() instanceof Type.Named type
        && type.size() <= 2 * Long.BYTES
        && type.name().toLowerCase(Locale.ROOT).contains("thread");
  }
}
