package dev.unknot.evidence.witness;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.evidence.execution.Run;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.evidence.execution.code.Routine;
import dev.unknot.evidence.execution.code.Ways;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.symbolic.term.Wording;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Words the conditions under which a step happens. */
final class Conditions {
  private static final int MAX_CONDITIONS = 3;
  private static final int MAX_LENGTH = 60;

  private final Code code;
  private final Terms terms;
  private final Function<Global, Wording> wordings;

  Conditions(Code code, Function<Global, Wording> wordings) {
    this.code = code;
    this.wordings = wordings;
    terms = code.terms();
  }

  /** The last few of some facts that have a short wording, and that say something. */
  List<String> of(Global function, Facts facts) {
    Facts given = code.paths().givenTo(function);
    return last(
        facts
            .keepFacts(fact -> !given.list().contains(fact))
            .keepFacts(fact -> fact.term().view() == null || !fact.range().equals(Range.NONZERO))
            .list()
            .stream()
            .map(wordings.apply(function)::condition)
            .filter(text -> text != null && text.length() <= MAX_LENGTH));
  }

  /**
   * The branches of a run that lead one of its frames to an instruction, or that decide whether it
   * holds some locks there, and the calls that had to fail for them.
   */
  List<String> of(Run run, int depth, Site target, List<LockId> locks) {
    BitSet lockBlocks = code.routine(target.function()).blocksChanging(locks);
    Map<Site, Run.Decision> deciding = new LinkedHashMap<>();
    for (Run.Decision decision : run.decisions()) {
      if (decision.depth() == depth) {
        // A later round of a loop replaces an earlier one.
        deciding.remove(decision.branch());
        if (decides(decision, target, lockBlocks)) {
          deciding.put(decision.branch(), decision);
        }
      }
    }
    List<Run.Failure> failures =
        run.failures().stream()
            .filter(
                failure ->
                    failure.depth() == depth
                        && deciding.keySet().stream()
                            .anyMatch(
                                branch ->
                                    branch.equals(failure.during())
                                        || tested(branch)
                                            .mentions(part -> isResultOf(part, failure.during()))))
            .toList();
    Facts facts = Facts.NONE;
    for (Run.Decision decision : deciding.values()) {
      for (Facts.Fact fact : facts(decision).list()) {
        Term term = fact.term().erased();
        Range both = facts.range(term).intersect(fact.range());
        boolean told = failures.stream().anyMatch(failure -> isResultOf(term, failure.call()));
        facts =
            told || terms.endsEarlierLoop(fact.term(), target)
                ? facts
                : facts.with(term, both.isEmpty() ? fact.range() : both);
      }
    }
    return last(
        Stream.concat(
            of(target.function(), facts).stream(),
            failures.stream()
                .flatMap(failure -> Stream.ofNullable(terms.memory().calls().only(failure.call())))
                .map(call -> call.callee().name() + Step.FAILS)));
  }

  /** What one branch found. */
  List<String> of(Run.Decision decision) {
    return of(decision.branch().function(), facts(decision));
  }

  private Facts facts(Run.Decision decision) {
    Site branch = decision.branch();
    return Objects.requireNonNullElse(
        Facts.NONE.assume(
            tested(branch), Ways.leadingTo(branch.body(), branch.block(), decision.taken())),
        Facts.NONE);
  }

  private boolean decides(Run.Decision decision, Site target, BitSet lockBlocks) {
    Routine routine = code.routine(target.function());
    Ways ways = routine.ways();
    int block = decision.branch().block();
    // A check in an arm that the path could have gone round is no condition of what follows the
    // arm.
    BitSet needing = new BitSet();
    lockBlocks.stream().filter(later -> routine.flow.dominates(block, later)).forEach(needing::set);
    return ways.leadsTo(block, decision.taken(), target.value())
        || (block < target.block()
            && ways.governs(
                block,
                decision.taken(),
                target.body().op(target.value()) == Op.CALL
                    ? target.block()
                    : target.body().blocks(),
                lockBlocks,
                needing));
  }

  private Term tested(Site branch) {
    return terms.of(branch.function(), branch.body().operand(branch.value(), 0));
  }

  private static boolean isResultOf(Term term, Site call) {
    return term.is(Term.Kind.VALUE) && term.site().equals(call);
  }

  private static List<String> last(Stream<String> conditions) {
    List<String> all = conditions.distinct().toList();
    return all.subList(Math.max(0, all.size() - MAX_CONDITIONS), all.size());
  }
}
