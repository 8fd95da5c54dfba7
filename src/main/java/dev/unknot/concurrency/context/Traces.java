package dev.unknot.concurrency.context;

import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.demand.Address;
import dev.unknot.pointer.demand.Answer;
import dev.unknot.pointer.demand.CallString;
import dev.unknot.pointer.demand.CallStrings;
import dev.unknot.pointer.demand.ObjectTypes;
import dev.unknot.pointer.demand.Origin;
import dev.unknot.pointer.demand.Question;
import dev.unknot.pointer.demand.Tracer;
import dev.unknot.pointer.demand.Tracers;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Traces the locks and the callees of an occurrence back to their objects, in its own context. */
public final class Traces {
  /** How hard a trace tries. */
  public enum Effort {
    /** Only an exact answer is of use. */
    GLANCE,
    FULL
  }

  private record Asked(Term value, CallString context, Effort effort) {}

  private final Memory memory;
  private final Tracers tracers;
  private final Map<Asked, Answer> answers = new HashMap<>();

  public Traces(Memory memory) {
    this.memory = memory;
    tracers = new Tracers(memory);
  }

  public ObjectTypes types() {
    return tracers.types();
  }

  /** The objects of the lock, signal or handle that an occurrence holds or waits for. */
  public Answer of(Occurrence occurrence, Occurrence.Lock lock, Effort effort) {
    Trace.Hold hold = lock.hold();
    CallingContext calls = occurrence.wholeChain().callers();
    if (hold == null) {
      return answer(occurrence.trace().frame(0).subject(), occurrence.thread(), calls, effort);
    }
    calls = calls.above(calls.size() - hold.depth());
    HeldLock taken = hold.held();
    for (HeldLock inner = taken.inner(); inner != null; taken = inner, inner = inner.inner()) {
      calls = calls.then(taken.call());
    }
    return answer(taken.path(), occurrence.thread(), calls, effort);
  }

  /** The functions that the last of a thread's calls, from the start of the program, can reach. */
  public Answer callees(ThreadInstance thread, CallingContext chain, Effort effort) {
    Call call = chain.innermost();
    return answer(Term.opaque(call.caller(), call.selector()), thread, chain.callers(), effort);
  }

  /**
   * Whether code outside the input can choose the function that the last instruction of an
   * occurrence calls.
   */
  public boolean callsOutwards(Occurrence call) {
    Site site = call.primitive().site();
    Answer answer =
        answer(
            Term.opaque(site.function(), site.body().operand(site.value(), 0)),
            call.thread(),
            call.wholeChain().callers(),
            Effort.FULL);
    return Objects.requireNonNullElse(answer.possible(), answer.shown()).stream()
        .anyMatch(Address::isAny);
  }

  /** Whether each call through a pointer on the way to an occurrence can reach its callee there. */
  public boolean mayMakeCalls(Occurrence occurrence) {
    return all(
        occurrence, (call, functions) -> functions.isEmpty() || functions.contains(call.callee()));
  }

  /** Whether each can reach no other. */
  public boolean mustMakeCalls(Occurrence occurrence) {
    return all(occurrence, (call, functions) -> functions.equals(Set.of(call.callee())));
  }

  private boolean all(Occurrence occurrence, BiPredicate<Call, Set<Global>> test) {
    CallingContext chain = occurrence.wholeChain();
    return IntStream.range(0, chain.size())
        .filter(i -> chain.get(i).resolution() != Call.Resolution.DIRECT)
        .allMatch(
            i ->
                test.test(
                    chain.get(i),
                    callees(occurrence.thread(), chain.above(i + 1), Effort.FULL).functions()));
  }

  /** Whether an address is in an object that a thread has made on its way, and holds on to. */
  public boolean isOwn(Address address, ThreadInstance thread) {
    return address.origin() instanceof Origin.Made made
        && tracers.contexts().isOfWitness(made.context())
        && Collections.indexOfSubList(made.context().calls(), thread.lineage()) == 0;
  }

  /** Whether an address can be the handle of a thread. */
  public boolean isHandleOf(Address handle, ThreadInstance thread) {
    Origin spawn =
        new Origin.Made(
            thread.lineage().innermost().site(), contextOf(thread, thread.lineage().callers()));
    return types().overlap(handle, new Address(spawn, 0, 0));
  }

  /**
   * Whether an address stands for one object, or for one in each round of a loop that a chain of
   * calls lies within.
   */
  public boolean isSingle(Address address, CallingContext within) {
    if (!(address.origin() instanceof Origin.Made made)) {
      return address.stride() == 0 && address.origin() instanceof Origin.Named;
    }
    List<Site> sites = new ArrayList<>(List.of(made.site()));
    made.context().calls().forEach(call -> sites.add(sites.size() - 1, call.site()));
    for (List<Call> callers = memory.calls().callers(sites.get(0).function());
        !callers.isEmpty();
        callers = memory.calls().callers(sites.get(0).function())) {
      if (callers.size() > 1 || memory.calls().isRecursive(callers.get(0))) {
        return false;
      }
      sites.add(0, callers.get(0).site());
    }
    return address.stride() == 0
        && within.stream().anyMatch(call -> call.caller().equals(sites.get(0).function()))
        && sites.stream().allMatch(site -> runsOnceAround(site, within));
  }

  private boolean runsOnceAround(Site site, CallingContext chain) {
    ControlFlow flow = memory.shapes().flow(site.function());
    int loop = flow.loopOf(site.block());
    return memory.calls().at(site).stream().noneMatch(memory.calls()::isRecursive)
        && (loop < 0
            || chain.stream()
                .anyMatch(
                    call ->
                        call.caller().equals(site.function())
                            && flow.inLoop(loop, call.site().block())));
  }

  private CallString contextOf(ThreadInstance thread, List<Call> calls) {
    CallStrings contexts = tracers.contexts();
    return (thread.top().root() == null ? contexts.unknown() : contexts.witness()).then(calls);
  }

  private Answer answer(Term value, ThreadInstance thread, List<Call> calls, Effort effort) {
    return answers.computeIfAbsent(
        new Asked(value, contextOf(thread, calls), effort),
        asked -> {
          Function<Tracer, Question> question = tracer -> question(tracer, value, asked.context);
          return effort == Effort.FULL ? tracers.trace(question) : tracers.glance(question);
        });
  }

  private static Question question(Tracer tracer, Term term, CallString context) {
    return switch (term.kind()) {
      case GLOBAL -> tracer.global(term.owner());
      case PARAMETER, VALUE -> tracer.value(term.site(), context);
      case LOAD -> tracer.load(question(tracer.base(), term.part(0), context), term.part(0).view());
      case OFFSET -> tracer.shift(question(tracer, term.base(), context), term.offset());
      case INDEX -> tracer.index(question(tracer, term.part(0), context), term.number());
      case INNER -> question(tracer, term.part(0), context.then(term.call()));
      case EARLIER -> question(tracer, term.part(0), context);
      case OPERATION ->
          term.is(Op.SELECT)
              ? tracer.either(
                  question(tracer, term.part(1), context), question(tracer, term.part(2), context))
              : tracer.lost();
      case CONSTANT, SOME, RESULT -> tracer.lost();
    };
  }
}
