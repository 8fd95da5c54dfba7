package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.pointer.Memory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * Traces a value as closely as the budgets allow. An exact trace follows every pointer that it
 * reads through, which in a large program leads everywhere. Coarser ones follow so many pointers in
 * a row, and take the next for any of its type.
 */
public final class Tracers {
  /** A deeper trace can lose a pointer that a coarser one never asked for. */
  private static final Comparator<List<Address>> BY_WIDTH =
      Comparator.comparingLong((List<Address> all) -> all.stream().filter(Address::isAny).count())
          .thenComparingLong(
              all ->
                  all.stream()
                      .filter(
                          one ->
                              all.stream()
                                  .takeWhile(other -> !other.equals(one))
                                  .noneMatch(one::sharesObject))
                      .count());

  private final Budgets budgets;
  private final DemandSolver solver;
  private final CallStrings contexts;
  private final ObjectTypes types;
  private final Tracer exact;
  private final List<Tracer> coarse = new ArrayList<>();

  private long glanced;

  public Tracers(Memory memory) {
    budgets = memory.budgets();
    solver = new DemandSolver(budgets);
    contexts = new CallStrings(memory.calls());
    types = new ObjectTypes(memory);
    Writers writers = new Writers(memory, contexts);
    Tracer flat = Tracer.flat(memory, solver, contexts, types, writers);
    exact = flat.exact();
    for (Tracer last = flat; coarse.size() < Budget.TRACE_DEPTH.size(); coarse.add(last)) {
      last = last.deeper();
    }
  }

  public CallStrings contexts() {
    return contexts;
  }

  public ObjectTypes types() {
    return types;
  }

  /** What an exact trace alone finds, for the many questions that can do without an answer. */
  public Answer glance(Function<Tracer, Question> value) {
    if (!budgets.allows(Budget.GLANCES, glanced)) {
      return Answer.NONE;
    }
    long before = solver.steps();
    Answer answer = exactly(value, Budget.TRACE_STEPS);
    glanced += solver.steps() - before;
    return answer;
  }

  public Answer trace(Function<Tracer, Question> value) {
    Budget budget =
        budgets.allows(Budget.TRACES, solver.steps())
            ? Budget.TRACE_STEPS
            : Budget.QUICK_TRACE_STEPS;
    Answer answer = exactly(value, budget);
    for (int i = 0; i < coarse.size() && !answer.exact(); i++) {
      Question question = value.apply(coarse.get(i));
      if (!solver.answer(question, budget)) {
        break;
      }
      List<Address> found = addresses(question);
      List<Address> best = answer.possible();
      if (!question.lost
          && !found.isEmpty()
          && (best == null || BY_WIDTH.compare(found, best) <= 0)) {
        answer = new Answer(answer.shown(), found, false);
      }
    }
    return answer;
  }

  /** A value that is never set tells nothing. */
  private Answer exactly(Function<Tracer, Question> value, Budget budget) {
    Question question = value.apply(exact);
    boolean whole = solver.answer(question, budget) && !question.lost;
    List<Address> found = addresses(question);
    return whole && !found.isEmpty()
        ? new Answer(found, found, true)
        : new Answer(found, null, false);
  }

  private static List<Address> addresses(Question question) {
    return question.found.stream()
        .filter(address -> !(address.origin() instanceof Origin.Other))
        .toList();
  }
}
