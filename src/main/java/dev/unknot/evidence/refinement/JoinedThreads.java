package dev.unknot.evidence.refinement;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.concurrency.thread.Threads;
import dev.unknot.evidence.Assumption;
import dev.unknot.evidence.Verdict;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells whether a join can be of a given thread. */
final class JoinedThreads {
  /** A handle that seems to be of threads from more files than this has been lost track of. */
  private static final int MAX_FILES = 3;

  private static final Pattern THREAD_ASSIGNMENT = Pattern.compile("jthread::operator=$");

  private final Threads threads;
  private final CallGraph calls;
  private final Narrator narrator;
  private final Map<Occurrence, List<ThreadInstance>> candidates = new HashMap<>();
  private final Map<Occurrence, Boolean> blind = new HashMap<>();

  JoinedThreads(Threads threads, CallGraph calls, Narrator narrator) {
    this.threads = threads;
    this.calls = calls;
    this.narrator = narrator;
  }

  List<ThreadInstance> of(Occurrence join) {
    return candidates.computeIfAbsent(join, unused -> threads.joinedBy(join.subject().path()));
  }

  Verdict judge(Occurrence join, ThreadInstance joined) {
    if (startsAfresh(join, joined)) {
      return new Verdict.Refuted("the handle holds no thread yet");
    }
    List<Call> spawn = joined.chain();
    boolean oneWrapperForMany =
        joined.parent() == null && spawn.size() == 1 && calls.at(spawn.get(0).site()).size() > 2;
    return Verdict.assumingIf(
        oneWrapperForMany || blind.computeIfAbsent(join, this::isBlind), Assumption.JOINED_THREAD);
  }

  private boolean isBlind(Occurrence join) {
    return of(join).stream()
            .flatMap(thread -> Stream.ofNullable(narrator.introduce(thread).startedAt()))
            .map(Frame::file)
            .distinct()
            .count()
        > MAX_FILES;
  }

  /**
   * Whether a join is that of {@code slot = std::jthread(...)}, and the slot cannot hold an earlier
   * thread of that statement: it runs once, or fills another element each time.
   */
  private static boolean startsAfresh(Occurrence join, ThreadInstance joined) {
    Site site = join.primitive().site();
    if (!site.location().isWithin(THREAD_ASSIGNMENT)) {
      return false;
    }
    Site spawn = joined.lineage().innermost().site();
    Term handle = join.trace().frame(0).subject();
    return join.wholeChain().callers().equals(joined.lineage().callers())
        && spawn.location().outermost().line() == site.location().outermost().line()
        && (joined.isUnique()
            || (handle.is(Term.Kind.LOAD) && !handle.part(0).base().isExportable()));
  }
}
