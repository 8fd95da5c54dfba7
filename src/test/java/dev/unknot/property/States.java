package dev.unknot.property;

import dev.unknot.property.Instruction.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The states of one run, each packed into a long. A state is the position of each thread, and a
 * count for each signal: a semaphore's permits, or how often a flag has been set.
 */
final class States {
  /** Main is past its first instruction, and no other thread is. */
  static final long START = 1;

  /** One digit of a number with mixed bases. */
  private record Digit(long weight, int base) {
    int of(long state) {
      return (int) (state / weight % base);
    }
  }

  private final List<List<Instruction>> threads;
  private final Digit[] positions;
  private final Map<String, Digit> counts = new HashMap<>();
  private long limit = 1;

  States(List<List<Instruction>> threads) {
    this.threads = threads;
    positions = new Digit[threads.size()];
    Map<String, Integer> gifts = new HashMap<>();
    for (int thread = 0; thread < threads.size(); thread++) {
      positions[thread] = nextDigit(threads.get(thread).size());
      for (Instruction step : threads.get(thread)) {
        if (step.gives(step.subject())) {
          gifts.merge(step.subject(), 1, Integer::sum);
        }
      }
    }
    gifts.forEach((signal, most) -> counts.put(signal, nextDigit(most + 1)));
  }

  private Digit nextDigit(int base) {
    Digit digit = new Digit(limit, base);
    limit = Math.multiplyExact(limit, base);
    return digit;
  }

  int threadCount() {
    return threads.size();
  }

  int position(long state, int thread) {
    return positions[thread].of(state);
  }

  Instruction at(long state, int thread) {
    return threads.get(thread).get(position(state, thread));
  }

  long moved(long state, int thread, int steps) {
    return state + steps * positions[thread].weight;
  }

  boolean isGiven(long state, String signal) {
    Digit count = counts.get(signal);
    return count != null && count.of(state) > 0;
  }

  long counted(long state, String signal, int change) {
    return state + change * counts.get(signal).weight;
  }

  boolean isFree(long state, Instruction acquisition) {
    for (int thread = 0; thread < threads.size(); thread++) {
      if (at(state, thread).excludes(acquisition)) {
        return false;
      }
    }
    return true;
  }

  /** Whether a running thread has yet to give the signal, or to start a thread that does. */
  boolean owes(long state, int thread, String signal) {
    return at(state, thread).kind() != Kind.UNBORN
        && givesFrom(thread, position(state, thread), signal);
  }

  private boolean givesFrom(int thread, int position, String signal) {
    List<Instruction> code = threads.get(thread);
    for (Instruction step : code.subList(position, code.size())) {
      if (step.gives(signal)
          || (step.kind() == Kind.SPAWN && givesFrom(step.operand(), 0, signal))) {
        return true;
      }
    }
    return false;
  }

  /** Whether the thread's next step is a lock, join or wait that cannot end in this state. */
  boolean isBlocked(long state, int thread) {
    Instruction next = at(state, thread);
    return switch (next.kind()) {
      case LOCK -> !isFree(state, next);
      case JOIN -> at(state, next.operand()).kind() != Kind.END;
      case TAKE, SLEEP -> !isGiven(state, next.subject());
      default -> false;
    };
  }
}
