package dev.unknot.concurrency.context;

import dev.unknot.budget.Budget;
import dev.unknot.concurrency.summary.HeldLock;
import dev.unknot.concurrency.thread.Once;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.model.Behaviour;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Recognises, by what the code does, the tests that let a path through at most once: that for a
 * first use, and that for the last reference to an object.
 */
final class RareGuards {
  private static final int DEPTH = Budget.GUARD_CALLS.size();

  private final Memory memory;
  private final CallGraph calls;
  private final Map<List<?>, Boolean> firstUses = new HashMap<>();
  private final Map<List<?>, Boolean> counts = new HashMap<>();

  RareGuards(Memory memory) {
    this.memory = memory;
    calls = memory.calls();
  }

  /** Whether a frame makes its call only if a flag is not set, which it then sets for good. */
  boolean isFirstUse(Trace frame) {
    Site site = frame.call().site();
    boolean guarded = isGuard(site, site);
    for (HeldLock held : frame.state().property().held()) {
      guarded = guarded || isGuard(held.call().site(), site);
    }
    for (Facts.Fact fact : frame.state().facts().list()) {
      guarded =
          guarded
              || (fact.term().is(Term.Kind.VALUE)
                  && !fact.range().contains(0)
                  && isGuard(fact.term().site(), site));
    }
    return guarded;
  }

  private boolean isGuard(Site test, Site guarded) {
    return firstUses.computeIfAbsent(
        List.of(test, guarded),
        unused ->
            calls.at(test).stream()
                .anyMatch(
                    call ->
                        Once.hasFlag(call)
                            || (call.resolution() == Call.Resolution.DIRECT
                                && testsFlag(call, guarded))));
  }

  private boolean testsFlag(Call guard, Site guarded) {
    return instructions(guard, DEPTH)
        .filter(site -> site.body().op(site.value()) == Op.LOAD)
        .flatMapToInt(load -> Arrays.stream(memory.writes().regions(operand(load, 0), false)))
        .anyMatch(flag -> memory.writes().isUniform(flag) && isSetAfter(guarded, flag));
  }

  /** Those of a small callee, and of its own. */
  private Stream<Site> instructions(Call call, int depth) {
    if (!CallGraph.descends(call)
        || depth == 0
        || call.callee().body().size() > Budget.GETTER_SIZE.size()) {
      return Stream.empty();
    }
    return Stream.concat(
        instructions(call.callee()),
        calls.from(call.callee()).stream()
            .filter(inner -> inner.resolution() == Call.Resolution.DIRECT)
            .flatMap(inner -> instructions(inner, depth - 1)));
  }

  private static Stream<Site> instructions(Global function) {
    return IntStream.range(function.body().start(0), function.body().size())
        .mapToObj(value -> new Site(function, value));
  }

  private static Site operand(Site site, int index) {
    return new Site(site.function(), site.body().operand(site.value(), index));
  }

  private boolean isSetAfter(Site call, int flag) {
    return instructions(call.function())
        .filter(site -> site.value() > call.value())
        .flatMap(
            site ->
                Stream.concat(
                    Stream.of(site),
                    calls.at(site).stream().flatMap(later -> instructions(later, 1))))
        .anyMatch(site -> writes(site, flag));
  }

  private boolean writes(Site site, int region) {
    return Arrays.stream(memory.writes().at(site)).anyMatch(written -> written == region);
  }

  /**
   * Whether a frame goes on only if a count of references falls to zero, which a caller's own
   * usually prevents.
   */
  boolean needsLastReference(Trace frame) {
    return frame.state().facts().list().stream()
        .anyMatch(
            fact ->
                fact.range().max() <= 1
                    && fact.term()
                        .mentions(
                            part ->
                                (part.is(Term.Kind.LOAD) || part.is(Term.Kind.VALUE))
                                    && counts.computeIfAbsent(
                                        List.of(part, frame.function()),
                                        unused -> isCount(part, frame.function()))));
  }

  private boolean isCount(Term part, Global function) {
    if (part.is(Term.Kind.LOAD)) {
      Field field = memory.layouts().field(part.part(0).view());
      return field != null
          && instructions(function)
              .anyMatch(
                  site ->
                      stepsDown(site)
                          && writes(site, memory.writes().region(field))
                          && frees(operand(site, 0), DEPTH));
    }
    Call call = calls.only(part.site());
    return call == null
        ? part.site().body().op(part.site().value()) == Op.ATOMIC
        : call.argument(0) >= 0
            && instructions(call, DEPTH).anyMatch(RareGuards::stepsDown)
            && frees(new Site(call.caller(), call.argument(0)), DEPTH);
  }

  private static boolean stepsDown(Site write) {
    Op op = write.body().op(write.value());
    return op == Op.ATOMIC
        || (op == Op.STORE
            && Shapes.stepOf(write.body(), write.body().operand(write.value(), 1)) == -1);
  }

  /** Whether a function frees the object that an address lies in, or passes it to one that does. */
  private boolean frees(Site address, int depth) {
    Body body = address.body();
    Object object = Shapes.expression(body, Shapes.root(body, address.value()));
    return calls.from(address.function()).stream()
        .anyMatch(
            call ->
                IntStream.range(0, call.arguments())
                    .filter(
                        i ->
                            call.argument(i) >= 0
                                && Shapes.expression(body, Shapes.root(body, call.argument(i)))
                                    .equals(object))
                    .anyMatch(
                        i ->
                            call.behaviour().effects() == Behaviour.Effects.FREES
                                || (depth > 0
                                    && CallGraph.descends(call)
                                    && i < call.callee().body().parameters()
                                    && frees(new Site(call.callee(), i), depth - 1))));
  }
}
