package dev.unknot.property;

import dev.unknot.property.Statement.Allocate;
import dev.unknot.property.Statement.Call;
import dev.unknot.property.Statement.If;
import dev.unknot.property.Statement.IfFree;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Repeat;
import dev.unknot.property.Statement.Retry;
import dev.unknot.property.Statement.Unlock;
import dev.unknot.property.Value.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Random blocks of locking code. Each ends holding just what it held at its start. */
final class Blocks {
  static final Parameter P = new Parameter("struct node *", "p");
  private static final Parameter Q = new Parameter("struct node *", "q");
  private static final Parameter H0 = new Parameter("struct node *", "h0");
  private static final Parameter H1 = new Parameter("struct node *", "h1");
  private static final Parameter FLAG = new Parameter("int ", "flag");
  private static final Parameter MUTEX = new Parameter("pthread_mutex_t *", "mutex");
  private static final List<Value> NODES = List.of(new Value.Global("n0"), new Value.Global("n1"));

  /**
   * Where a block stands.
   *
   * @param taken the locks that may be held here, and so are not chosen again
   * @param droppable the mutexes that are certainly held
   */
  record Scope(List<Parameter> parameters, List<Value> taken, List<Value> droppable) {
    static Scope of(List<Parameter> parameters) {
      return new Scope(parameters, List.of(), List.of());
    }

    Scope mayHold(Use use) {
      return new Scope(parameters, plus(taken, use.lock), droppable);
    }

    Scope holds(Use use) {
      List<Value> mutexes = use.access == Access.MUTEX ? plus(droppable, use.lock) : droppable;
      return new Scope(parameters, plus(taken, use.lock), mutexes);
    }
  }

  record Use(Value lock, Access access) {
    Statement take() {
      return new Lock(lock, access);
    }

    Statement release() {
      return new Unlock(lock, access);
    }
  }

  private final Dice dice;
  private final boolean onHeap;
  private final List<String> globals = new ArrayList<>(List.of("m0", "m1", "m2"));
  private final List<String> fields = new ArrayList<>();
  private final List<Routine> helpers = new ArrayList<>();
  private final Routine take = wrapper("take", new Lock(MUTEX, Access.MUTEX));
  private final Routine drop = wrapper("drop", new Unlock(MUTEX, Access.MUTEX));
  private final Routine takeIf = flagWrapper("take_if", new Lock(MUTEX, Access.MUTEX));
  private final Routine dropIf = flagWrapper("drop_if", new Unlock(MUTEX, Access.MUTEX));
  private int names;

  /** Picks the program's locks. They are few, or its threads would seldom meet. */
  Blocks(Dice dice) {
    this.dice = dice;
    onHeap = dice.percent(25);
    switch (onHeap ? 2 + dice.below(3) : dice.below(6)) {
      case 0 -> globals.add("m3");
      case 1 -> keepGlobals(1).addAll(List.of("rw0", "rw1"));
      case 2 -> useFields(2, "a");
      case 3 -> useFields(0, "a", "b");
      case 4 -> useFields(1, "a", "rw");
      default -> {}
    }
  }

  private List<String> keepGlobals(int count) {
    globals.subList(count, globals.size()).clear();
    return globals;
  }

  private void useFields(int globalCount, String... chosen) {
    keepGlobals(globalCount);
    fields.addAll(List.of(chosen));
  }

  /** Whether the nodes come from malloc, so that a thread has them only through its argument. */
  boolean onHeap() {
    return onHeap;
  }

  Scope mainScope() {
    return Scope.of(onHeap ? List.of(H0, H1) : List.of());
  }

  /** Main, which makes the nodes if they are on the heap and then runs the body. */
  Routine main(List<Statement> body) {
    List<Statement> setUp = onHeap ? List.of(new Allocate(H0, H1, dice.percent(50))) : List.of();
    return new Routine("main", List.of(), concat(setUp, body));
  }

  /** The body under one more lock, if any is free. */
  List<Statement> underLock(Scope scope, List<Statement> body) {
    List<Use> free = free(scope);
    return free.isEmpty() ? body : around(dice.pick(free), body);
  }

  String name(String prefix) {
    return prefix + names++;
  }

  /** A block that, locks permitting, takes {@code depth} of them, one inside the other. */
  List<Statement> block(Scope scope, int depth) {
    List<Use> free = free(scope);
    if (depth <= 0 || free.isEmpty()) {
      return List.of();
    }
    Use use = dice.pick(free);
    if (!scope.droppable.isEmpty() && dice.percent(12)) {
      return List.of(dropAndRetake(scope, use));
    }
    return switch (dice.below(16)) {
      case 0 -> List.of(new If(flag(scope), block(scope, depth), List.of()));
      case 1 -> List.of(new If(flag(scope), block(scope, depth), block(scope, depth)));
      case 2 -> List.of(new Repeat(2, section(scope, use, depth)));
      case 3, 4, 5 -> List.of(callHelper(scope, depth));
      case 6 -> correlated(scope, use, depth);
      case 7 -> {
        List<Statement> body = plus(block(scope.holds(use), depth - 1), use.release());
        yield List.of(new IfFree(use.lock, use.access, body));
      }
      case 8, 9 -> pair(scope, use, depth);
      default -> section(scope, use, depth);
    };
  }

  private List<Statement> section(Scope scope, Use use, int depth) {
    return around(use, block(scope.holds(use), depth - 1));
  }

  /** The body under the lock, which is taken directly or through wrappers. */
  List<Statement> around(Use use, List<Statement> body) {
    return use.access == Access.MUTEX && dice.percent(25)
        ? between(new Call(take, List.of(use.lock)), body, new Call(drop, List.of(use.lock)))
        : between(use.take(), body, use.release());
  }

  /** A lock that is taken, and later released, under the same condition. */
  private List<Statement> correlated(Scope scope, Use use, int depth) {
    Value flag = flag(scope);
    List<Statement> body = block(scope.mayHold(use), depth - 1);
    if (use.access == Access.MUTEX && dice.percent(50)) {
      List<Value> arguments = List.of(use.lock, dice.percent(50) ? flag : constant());
      return between(new Call(takeIf, arguments), body, new Call(dropIf, arguments));
    }
    return between(when(flag, use.take()), body, when(flag, use.release()));
  }

  /** Two locks, hand over hand or with a back-off, and released in the order taken. */
  private List<Statement> pair(Scope scope, Use first, int depth) {
    List<Use> free = free(scope.holds(first));
    if (free.isEmpty()) {
      return section(scope, first, depth);
    }
    Use second = dice.pick(free);
    List<Statement> code = new ArrayList<>(List.of(first.take()));
    code.add(
        dice.percent(50)
            ? second.take()
            : new Retry(second.lock, second.access, List.of(first.release(), first.take())));
    code.add(first.release());
    code.addAll(block(scope.holds(second), depth - 1 - dice.below(2)));
    code.add(second.release());
    return code;
  }

  /** A callee that lets go of its caller's mutex, and retakes it inside or after another lock. */
  private Statement dropAndRetake(Scope scope, Use other) {
    Use callers = new Use(MUTEX, Access.MUTEX);
    List<Statement> body =
        switch (dice.below(3)) {
          case 0 -> List.of(callers.release(), other.take(), other.release(), callers.take());
          case 1 -> List.of(callers.release(), other.take(), callers.take(), other.release());
          default -> List.of(other.take(), callers.release(), other.release(), callers.take());
        };
    List<Value> passedOn = List.copyOf(scope.parameters);
    return new Call(
        new Routine(name("pause"), plus(scope.parameters, MUTEX), body),
        plus(passedOn, dice.pick(scope.droppable)));
  }

  private Statement callHelper(Scope scope, int depth) {
    Routine helper;
    if (!helpers.isEmpty() && dice.percent(50)) {
      helper = dice.pick(helpers);
    } else {
      List<Parameter> parameters = fields.isEmpty() ? List.of(FLAG) : List.of(FLAG, P, Q);
      List<Value> taken = scope.taken.stream().filter(Value.Global.class::isInstance).toList();
      List<Statement> body = block(new Scope(parameters, taken, List.of()), depth);
      helper = new Routine(name("helper"), parameters, body);
      helpers.add(helper);
    }
    Value flag = dice.percent(60) ? constant() : flag(scope);
    if (fields.isEmpty()) {
      return new Call(helper, List.of(flag));
    }
    List<Value> nodes = new ArrayList<>(nodes(scope));
    Value first = nodes.remove(dice.below(nodes.size()));
    return new Call(helper, List.of(flag, first, dice.pick(nodes)));
  }

  private List<Use> free(Scope scope) {
    List<Use> uses = new ArrayList<>();
    for (String name : globals) {
      uses.add(new Use(new Value.Global(name), access(name)));
    }
    for (Value node : nodes(scope)) {
      for (String name : fields) {
        uses.add(new Use(new Value.Field(node, name), access(name)));
      }
    }
    uses.removeIf(use -> scope.taken.contains(use.lock));
    return uses;
  }

  Access access(String lockName) {
    return lockName.startsWith("rw") ? dice.pick(List.of(Access.READ, Access.WRITE)) : Access.MUTEX;
  }

  /** At least two names for nodes. Two names may well mean one node. */
  List<Value> nodes(Scope scope) {
    if (scope.parameters.contains(Q)) {
      return List.of(P, Q);
    } else if (onHeap) {
      return scope.parameters.contains(P) ? List.of(P, new Value.Peer(P)) : List.of(H0, H1);
    }
    return scope.parameters.contains(P) ? plus(NODES, P) : NODES;
  }

  Value flag(Scope scope) {
    boolean passed = scope.parameters.contains(FLAG) && dice.percent(70);
    Value flag = passed ? FLAG : new Value.Input(dice.below(Value.Input.COUNT));
    return dice.percent(40) ? new Value.Not(flag) : flag;
  }

  private Value constant() {
    return new Value.Constant(dice.percent(50));
  }

  static Statement when(Value flag, Statement statement) {
    return new If(flag, List.of(statement), List.of());
  }

  private static Routine wrapper(String name, Statement action) {
    return new Routine(name, List.of(MUTEX), List.of(action));
  }

  private static Routine flagWrapper(String name, Statement action) {
    return new Routine(name, List.of(MUTEX, FLAG), List.of(when(FLAG, action)));
  }

  private static List<Statement> between(Statement first, List<Statement> body, Statement last) {
    return Stream.of(List.of(first), body, List.of(last)).flatMap(List::stream).toList();
  }

  static List<Statement> concat(List<Statement> first, List<Statement> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static <T> List<T> plus(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }
}
