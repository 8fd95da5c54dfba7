package dev.unknot.concurrency.context;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Walks {@link CallingContext}s: out to the callers that can answer a question, or in to the calls
 * of interest.
 */
public record ContextWalker(Terms terms) {
  /**
   * A question about some access paths, as one caller sees it.
   *
   * @param context the calls from that caller to the function in which the question arose
   * @param site the caller's own instruction
   */
  public record Question(CallingContext context, Site site, List<Term> paths) {
    public Term path() {
      return paths.get(0);
    }

    /** Equality of terms ignores views, which name locks. */
    private Object key() {
      return List.of(
          site.function(),
          paths,
          paths.stream().map(path -> Optional.ofNullable(path.view())).toList());
    }
  }

  /** The order of a walk inwards. */
  public enum Order {
    DEPTH_FIRST,
    NEAREST_FIRST
  }

  /**
   * Passes a question to callers while it is {@code open}, and gives it as each of those sees it
   * who has to answer. Many chains lead to one question in one function, which passes it on once.
   */
  public List<Question> outwards(
      Site site, List<Term> paths, Budget depth, Predicate<Question> open) {
    List<Question> answering = new ArrayList<>();
    Map<Object, Integer> passedOn = new HashMap<>();
    Deque<Question> work =
        new ArrayDeque<>(List.of(new Question(CallingContext.EMPTY, site, paths)));
    for (Question next = work.poll(); next != null; next = work.poll()) {
      terms.budgets().requireTime();
      List<Call> callers = terms.memory().calls().callers(next.site.function());
      int level = next.context.size();
      if (callers.isEmpty()
          || !open.test(next)
          || !terms.budgets().allows(depth, level + 1L)
          || !terms.budgets().allows(Budget.CALLER_QUESTIONS, passedOn.size())) {
        answering.add(next);
      } else if (level < passedOn.getOrDefault(next.key(), Integer.MAX_VALUE)) {
        passedOn.put(next.key(), level);
        for (int i = callers.size() - 1; i >= 0; i--) {
          Call call = callers.get(i);
          work.push(
              new Question(
                  CallingContext.of(call).then(next.context),
                  call.site(),
                  next.paths.stream().map(path -> terms.liftPath(path, call)).toList()));
        }
      }
    }
    return answering;
  }

  /**
   * Shows {@code enters} each {@code wanted} call of a function, and goes into the callee if it
   * agrees.
   */
  public void inwards(
      Global function, Order order, Predicate<Call> wanted, Predicate<CallingContext> enters) {
    Deque<CallingContext> work = new ArrayDeque<>();
    terms.memory().calls().from(function).stream()
        .filter(wanted)
        .forEach(call -> work.add(CallingContext.of(call)));
    for (CallingContext next = work.poll(); next != null; next = work.poll()) {
      terms.budgets().requireTime();
      // What is wanted can narrow as the walk goes on.
      if (wanted.test(next.innermost()) && enters.test(next)) {
        List<CallingContext> deeper =
            terms.memory().calls().from(next.innermost().callee()).stream()
                .filter(wanted)
                .map(next::then)
                .toList();
        for (int i = 0; i < deeper.size(); i++) {
          if (order == Order.DEPTH_FIRST) {
            work.push(deeper.get(deeper.size() - 1 - i));
          } else {
            work.add(deeper.get(i));
          }
        }
      }
    }
  }
}
