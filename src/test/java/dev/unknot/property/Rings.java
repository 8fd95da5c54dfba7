package dev.unknot.property;

import static dev.unknot.property.Blocks.P;
import static dev.unknot.property.Blocks.concat;

import dev.unknot.property.Blocks.Scope;
import dev.unknot.property.Blocks.Use;
import dev.unknot.property.Statement.Call;
import dev.unknot.property.Statement.If;
import dev.unknot.property.Statement.IfFree;
import dev.unknot.property.Statement.Join;
import dev.unknot.property.Statement.Spawn;
import java.util.ArrayList;
import java.util.List;

/**
 * Random programs around a ring of two to four threads, which chance alone seldom makes. Each
 * thread waits for what the next one owes, and only then pays what it owes itself. Most rings get a
 * twist, which may or may not break them: the explorer decides.
 */
final class Rings {
  private static final Scope SCOPE = Scope.of(List.of(P));
  private static final int MAX_THREADS = 4;

  /** What a thread owes to the one before it. */
  private sealed interface Debt {}

  private record Held(Use use) implements Debt {}

  private record Owed(Signal signal) implements Debt {}

  private record End() implements Debt {}

  /**
   * A change to thread 0, which always owes a lock or a signal, or to the last, which awaits it.
   */
  private enum Twist {
    NONE,
    /** Thread 0 pays before it waits. */
    PAYS_FIRST,
    /** Each of the two waits only under an input, which may be the opposite of the other's. */
    INPUTS,
    /** The lock is only tried, or one more thread gives the signal. */
    WAY_OUT,
    /** The lock awaited is another node's or is only read, or a second thread acts as thread 0. */
    LOOKALIKE,
    /** Thread 0 starts on a signal, which the last gives before or after it waits. */
    HANDSHAKE,
    /** Thread 0 waits only if a flag is set, or is not, which the last sets before or after. */
    SHARED_FLAG
  }

  private final Dice dice;
  private final Blocks blocks;
  private final Twist twist;
  private final Value input;
  private final Signal.Condition flag = new Signal.Condition(MAX_THREADS);
  private final Signal handshake;
  private final List<Debt> debts = new ArrayList<>();

  private Rings(Dice dice) {
    this.dice = dice;
    blocks = new Blocks(dice);
    twist = dice.percent(15) ? Twist.NONE : dice.pick(List.of(Twist.values()));
    input = blocks.flag(SCOPE);
    handshake = Signals.pick(dice, MAX_THREADS);
    int size = dice.pick(List.of(2, 2, 2, 3, 3, 3, 3, MAX_THREADS));
    for (int thread = 0; thread < size; thread++) {
      if (thread > 0 && dice.percent(35)) {
        debts.add(new End());
      } else {
        debts.add(dice.percent(65) ? new Held(lock(thread)) : new Owed(Signals.pick(dice, thread)));
      }
    }
  }

  static Routine draw(Dice dice) {
    return new Rings(dice).main();
  }

  private Use lock(int thread) {
    if (blocks.onHeap()) {
      Value node = blocks.nodes(SCOPE).get(thread % 2);
      return new Use(new Value.Field(node, dice.pick(List.of("a", "b"))), Access.MUTEX);
    }
    return thread < 2 && dice.percent(15)
        ? new Use(new Value.Global("rw" + thread), dice.pick(List.of(Access.READ, Access.WRITE)))
        : new Use(new Value.Global("m" + thread), Access.MUTEX);
  }

  /** Starts the threads that no other joins, and may play the part of one of them. */
  private Routine main() {
    List<Routine> entries = new ArrayList<>();
    for (int thread = 0; thread < debts.size(); thread++) {
      if (!(debts.get(thread) instanceof End)) {
        entries.add(entry(thread));
      }
    }
    if (debts.get(0) instanceof Owed owed && twist == Twist.WAY_OUT) {
      entries.add(routine("spare", concat(noise(), Signals.give(owed.signal()))));
    } else if (debts.get(0) instanceof Owed && twist == Twist.LOOKALIKE) {
      entries.add(entry(0));
    }
    Value node = blocks.nodes(blocks.mainScope()).get(0);
    List<Statement> starts = new ArrayList<>();
    List<Statement> rest = new ArrayList<>();
    if (dice.percent(60)) {
      rest.add(new Call(entries.remove(dice.below(entries.size())), List.of(node)));
    }
    for (Routine entry : entries) {
      Spawn spawn = new Spawn(blocks.name("thread"), 1, entry, node);
      starts.add(dice.below(starts.size() + 1), spawn);
      if (dice.percent(70)) {
        rest.add(new Join(spawn, 1));
      }
    }
    return blocks.main(concat(starts, rest));
  }

  private Routine entry(int thread) {
    int next = (thread + 1) % debts.size();
    List<Statement> opening = noise();
    List<Statement> wait;
    if (debts.get(next) instanceof End) {
      Spawn child = new Spawn(blocks.name("thread"), 1, entry(next), P);
      wait = List.of(new Join(child, 1));
      if (dice.percent(60)) {
        opening = concat(opening, List.of(child));
      } else {
        wait = concat(List.of(child), wait);
      }
    } else if (debts.get(next) instanceof Held held) {
      wait = maybeInHelper(acquire(held.use, next == 0));
    } else {
      wait = maybeInHelper(Signals.await(((Owed) debts.get(next)).signal));
    }
    if (twist == Twist.INPUTS && (thread == 0 || next == 0)) {
      Value condition = next == 0 && dice.percent(70) ? new Value.Not(input) : input;
      wait = List.of(new If(condition, wait, List.of()));
    }
    List<Statement> body = thread == 0 ? first(wait) : owing(debts.get(thread), wait);
    return routine("worker", concat(opening, concat(next == 0 ? last(body) : body, noise())));
  }

  private List<Statement> first(List<Statement> wait) {
    Debt debt = debts.get(0);
    return switch (twist) {
      case PAYS_FIRST -> concat(owing(debt, List.of()), wait);
      case HANDSHAKE -> concat(Signals.await(handshake), owing(debt, wait));
      case SHARED_FLAG -> owing(debt, Signals.ifFlag(flag, dice.percent(70), wait));
      default -> owing(debt, wait);
    };
  }

  private List<Statement> last(List<Statement> body) {
    if (twist != Twist.HANDSHAKE && twist != Twist.SHARED_FLAG) {
      return body;
    }
    List<Statement> give = Signals.give(twist == Twist.HANDSHAKE ? handshake : flag);
    return dice.percent(50) ? concat(give, body) : concat(body, give);
  }

  private List<Statement> owing(Debt debt, List<Statement> body) {
    if (debt instanceof Held held) {
      return blocks.around(held.use, body);
    }
    return debt instanceof Owed owed
        ? concat(body, maybeInHelper(Signals.give(owed.signal)))
        : body;
  }

  private List<Statement> acquire(Use held, boolean twisted) {
    Use use = held.access() == Access.READ ? new Use(held.lock(), Access.WRITE) : held;
    if (twisted && twist == Twist.WAY_OUT) {
      return List.of(new IfFree(use.lock(), use.access(), List.of(use.release())));
    } else if (twisted && twist == Twist.LOOKALIKE) {
      use =
          held.lock() instanceof Value.Field field
              ? new Use(new Value.Field(new Value.Peer(field.node()), field.name()), Access.MUTEX)
              : held;
    }
    return blocks.around(use, List.of());
  }

  private List<Statement> noise() {
    return dice.percent(12) ? blocks.block(SCOPE, 1) : List.of();
  }

  private List<Statement> maybeInHelper(List<Statement> body) {
    return dice.percent(25) ? List.of(new Call(routine("step", body), List.of(P))) : body;
  }

  private Routine routine(String prefix, List<Statement> body) {
    return new Routine(blocks.name(prefix), SCOPE.parameters(), body);
  }
}
