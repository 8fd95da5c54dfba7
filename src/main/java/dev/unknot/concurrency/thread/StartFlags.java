package dev.unknot.concurrency.thread;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the threads that are started only by the first to set a global flag, which nothing clears.
 */
final class StartFlags {
  private final Terms terms;
  private final Memory memory;
  private final Map<ThreadInstance, List<Call>> known = new HashMap<>();

  StartFlags(Terms terms) {
    this.terms = terms;
    memory = terms.memory();
  }

  /** Whether a run has at most one thread of these two instances together. */
  boolean areOneThread(ThreadInstance one, ThreadInstance other) {
    List<Call> start = known.computeIfAbsent(one, this::behindFlag);
    return !start.isEmpty() && start.equals(known.computeIfAbsent(other, this::behindFlag));
  }

  /**
   * The last calls to a thread's spawn, which a run makes once; none if there are no such calls.
   */
  private List<Call> behindFlag(ThreadInstance thread) {
    List<Call> chain = thread.chain();
    for (int i = chain.size() - 1; i >= 0 && chain.get(i).kind() != Call.Kind.CALLBACK; i--) {
      if (isGuarded(chain.get(i).site())) {
        return chain.subList(i, chain.size());
      } else if (memory.shapes().repeats(chain.get(i).site())) {
        break;
      }
    }
    return List.of();
  }

  private boolean isGuarded(Site call) {
    Body body = call.body();
    ControlFlow flow = memory.shapes().flow(call.function());
    for (int block = call.block();
        block > 0 && flow.loopOf(block) == flow.loopOf(call.block());
        block = flow.dominator(block)) {
      int before = flow.dominator(block);
      int branch = body.terminator(before);
      int arm = block;
      Facts facts =
          body.op(branch) == Op.BRANCH
                  && body.predecessors(block).length == 1
                  && flow.loopOf(before) == flow.loopOf(block)
              ? Facts.NONE.assume(
                  terms.of(call.function(), body.operand(branch, 0)),
                  body.successors(before)[0] == block ? Range.ONE : Range.ZERO)
              : null;
      if (facts != null
          && facts.list().stream()
              .anyMatch(
                  fact ->
                      fact.range().equals(Range.ZERO) && isSetByFirst(fact.term(), call, arm))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether a value is a flag that is set as it is read, or else on each way that passes the call.
   */
  private boolean isSetByFirst(Term flag, Site call, int arm) {
    Global function = call.function();
    Body body = function.body();
    if (flag.is(Term.Kind.VALUE) && body.op(flag.site().value()) == Op.ATOMIC) {
      return setsGlobal(flag.site())
          && Arrays.stream(memory.writes().at(flag.site())).allMatch(memory.writes()::hasOneWriter);
    }
    ControlFlow flow = memory.shapes().flow(function);
    return flag.is(Term.Kind.LOAD)
        && IntStream.range(body.start(arm), body.size())
            .filter(
                value ->
                    body.op(value) == Op.STORE
                        && flow.dominates(arm, body.blockOf(value))
                        && (flow.alwaysPrecedes(value, call.value())
                            || body.blockOf(value) == call.block()))
            .mapToObj(value -> new Site(function, value))
            .anyMatch(
                store ->
                    setsGlobal(store)
                        && address(store).equals(flag.part(0).erased())
                        && Arrays.stream(memory.writes().at(store))
                            .allMatch(memory.writes()::isUniform));
  }

  private boolean setsGlobal(Site write) {
    Term address = address(write);
    Term value = terms.of(write.function(), write.body().operand(write.value(), 1));
    return address.base().is(Term.Kind.GLOBAL)
        && !address.base().owner().symbol().is(Symbol.Trait.THREAD_LOCAL)
        && value.is(Term.Kind.CONSTANT)
        && value.number() != 0;
  }

  private Term address(Site write) {
    return terms.of(write.function(), write.body().operand(write.value(), 0)).erased();
  }
}
