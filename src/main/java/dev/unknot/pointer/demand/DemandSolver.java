package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Answers a {@link Question} by running the rules of just those that it needs, nearest first. What
 * one search has learned stays for the next.
 */
final class DemandSolver {
  /** A pointer with more offsets than this in one object is walking over it. */
  private static final int MAX_OFFSETS = 6;

  /** Passing a question that is known costs this much less than working one out. */
  private static final int VISITS_PER_STEP = 8;

  private final Budgets budgets;
  private final Deque<Question> news = new ArrayDeque<>();
  private final List<Question> reached = new ArrayList<>();
  private int search;
  private long steps;

  DemandSolver(Budgets budgets) {
    this.budgets = budgets;
  }

  /** The work of all searches so far. */
  long steps() {
    return steps;
  }

  /** Works on a question, and says whether nothing more can come of it. */
  boolean answer(Question asked, Budget budget) {
    search++;
    reached.clear();
    reach(asked);
    long start = steps;
    int next = 0;
    for (;
        next < reached.size() && budgets.allows(budget, steps - start + next / VISITS_PER_STEP);
        next++) {
      Question question = reached.get(next);
      Consumer<Question> rule = question.rule;
      question.rule = null;
      if (!question.lost) {
        question.needs.forEach(this::reach);
      }
      if (rule != null) {
        budgets.requireTime();
        steps++;
        rule.accept(question);
        passNews();
      }
    }
    if (next == reached.size()) {
      reached.forEach(question -> question.settled = true);
    }
    return asked.settled;
  }

  private void reach(Question question) {
    if (!question.settled && question.search != search) {
      question.search = search;
      reached.add(question);
    }
  }

  private void passNews() {
    for (Question question = news.poll(); question != null; question = news.poll()) {
      while (question.passed < question.found.size()) {
        Address address = question.found.get(question.passed++);
        // A watcher may add others, which have seen this address already.
        for (int i = 0, end = question.watchers.size(); i < end; i++) {
          question.watchers.get(i).accept(address);
        }
      }
      question.queued = false;
    }
  }

  void add(Question question, Address address) {
    int offsets = 0;
    for (Address known : question.found) {
      if (known.origin().equals(address.origin())) {
        if (known.equals(address) || known.stride() == 1) {
          return;
        }
        offsets++;
      }
    }
    if (address.origin() != Origin.Other.LOST
        && !budgets.allows(Budget.TRACED_OBJECTS, question.found.size() + 1L)) {
      add(question, Address.LOST);
      return;
    }
    question.lost |= address.origin() == Origin.Other.LOST;
    question.found.add(
        offsets < MAX_OFFSETS || !address.isObject() || isCode(address)
            ? address
            : address.index(1));
    if (!question.queued) {
      question.queued = true;
      news.add(question);
    }
  }

  private static boolean isCode(Address address) {
    return address.origin() instanceof Origin.Named named && named.global().isVtable();
  }

  /**
   * Runs a rule of {@code owner} for each address that {@code source} has or gains. What is lost
   * for the one is lost for the other.
   */
  void watch(Question owner, Question source, Consumer<Address> rule) {
    watchAll(
        owner,
        source,
        address -> {
          if (address.origin() == Origin.Other.LOST) {
            add(owner, address);
          } else {
            rule.accept(address);
          }
        });
  }

  /** The same, with a rule that also sees what is lost. */
  void watchAll(Question owner, Question source, Consumer<Address> rule) {
    steps++;
    if (!source.settled) {
      owner.needs.add(source);
      source.watchers.add(rule);
      if (owner.search == search && !owner.lost) {
        reach(source);
      }
    }
    for (int i = 0, end = source.passed; i < end; i++) {
      rule.accept(source.found.get(i));
    }
  }

  void include(Question owner, Question source) {
    watch(owner, source, address -> add(owner, address));
  }
}
