package dev.unknot.property;

import dev.unknot.property.Statement.Await;
import dev.unknot.property.Statement.Give;
import dev.unknot.property.Statement.IfSet;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Unlock;
import java.util.List;

/** The usual ways to use a signal, each with the locking that a condition needs. */
final class Signals {
  private Signals() {}

  static Signal pick(Dice dice, int index) {
    return dice.percent(50) ? new Signal.Semaphore(index) : new Signal.Condition(index);
  }

  static List<Statement> await(Signal signal) {
    return guarded(signal, new Await(signal));
  }

  static List<Statement> give(Signal signal) {
    return guarded(signal, new Give(signal));
  }

  /** Runs the body, outside the condition's mutex, if the flag has this value. */
  static List<Statement> ifFlag(Signal.Condition condition, boolean set, List<Statement> body) {
    List<Statement> run = Blocks.concat(List.of(unlock(condition)), body);
    List<Statement> skip = List.of(unlock(condition));
    return List.of(lock(condition), new IfSet(condition, set ? run : skip, set ? skip : run));
  }

  private static List<Statement> guarded(Signal signal, Statement use) {
    return signal instanceof Signal.Condition condition
        ? List.of(lock(condition), use, unlock(condition))
        : List.of(use);
  }

  private static Statement lock(Signal.Condition condition) {
    return new Lock(condition.mutex(), Access.MUTEX);
  }

  private static Statement unlock(Signal.Condition condition) {
    return new Unlock(condition.mutex(), Access.MUTEX);
  }
}
