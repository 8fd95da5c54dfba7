package dev.unknot.property;

import dev.unknot.property.Instruction.Hold;
import dev.unknot.property.Instruction.Kind;
import dev.unknot.property.Statement.Call;
import dev.unknot.property.Statement.If;
import dev.unknot.property.Statement.IfFree;
import dev.unknot.property.Statement.Join;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Repeat;
import dev.unknot.property.Statement.Retry;
import dev.unknot.property.Statement.Spawn;
import dev.unknot.property.Statement.Unlock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Turns a program and its inputs into a list of instructions for each thread, by inlining calls,
 * unrolling loops and deciding branches. Only a trylock still depends on the schedule.
 */
final class Flattener {
  /** The program has a fault that is not a wait cycle, so it has no ground truth here. */
  static final class IllFormedException extends RuntimeException {
    IllFormedException(String fault) {
      super(fault);
    }
  }

  private record Frame(Map<Value, String> arguments, List<Integer> callers) {}

  private final Listing listing;
  private final int inputs;
  private final List<List<Instruction>> threads;
  private final List<Instruction> code = new ArrayList<>();
  private final List<Hold> held = new ArrayList<>();
  private final Map<String, Integer> handles = new HashMap<>();

  private Flattener(Listing listing, int inputs, List<List<Instruction>> threads) {
    this.listing = listing;
    this.inputs = inputs;
    this.threads = threads;
  }

  /** The threads, main first. Bit i of {@code inputs} is the value of input i. */
  static List<List<Instruction>> flatten(Routine main, Listing listing, int inputs) {
    List<List<Instruction>> threads = new ArrayList<>();
    new Flattener(listing, inputs, threads).thread(main, List.of());
    return threads;
  }

  private int thread(Routine entry, List<String> arguments) {
    int id = threads.size();
    threads.add(code);
    emit(Kind.UNBORN, 0, List.of());
    run(entry.body(), new Frame(bind(entry, arguments), List.of()));
    require(held.isEmpty(), "ends holding a lock");
    emit(Kind.END, 0, List.of());
    return id;
  }

  private void run(List<Statement> block, Frame frame) {
    for (Statement statement : block) {
      List<Integer> stack =
          Stream.concat(Stream.of(listing.lineOf(statement)), frame.callers.stream()).toList();
      run(statement, frame, stack);
    }
  }

  private void run(Statement statement, Frame frame, List<Integer> stack) {
    if (statement instanceof Lock lock) {
      Hold hold = new Hold(evaluate(lock.lock(), frame), lock.access());
      // glibc answers this with EDEADLK, and does not block.
      require(!held.contains(new Hold(hold.lock(), Access.WRITE)), "relocks its write lock");
      emit(Kind.LOCK, hold, stack);
      held.add(hold);
    } else if (statement instanceof Unlock unlock) {
      Hold hold = new Hold(evaluate(unlock.lock(), frame), unlock.access());
      emit(Kind.UNLOCK, hold, stack);
      require(held.remove(hold), "unlocks what it does not hold");
    } else if (statement instanceof IfFree attempt) {
      Hold hold = new Hold(evaluate(attempt.lock(), frame), attempt.access());
      int trylock = emit(Kind.TRYLOCK, hold, stack);
      held.add(hold);
      run(attempt.body(), frame);
      requireHeldAsAt(trylock);
      pointHere(trylock);
    } else if (statement instanceof Retry retry) {
      retry(retry, frame, stack);
    } else if (statement instanceof If branch) {
      boolean taken = Boolean.parseBoolean(evaluate(branch.flag(), frame));
      run(taken ? branch.then() : branch.otherwise(), frame);
    } else if (statement instanceof Repeat loop) {
      for (int i = 0; i < loop.times(); i++) {
        run(loop.body(), frame);
      }
    } else if (statement instanceof Call call) {
      List<String> arguments = call.arguments().stream().map(a -> evaluate(a, frame)).toList();
      run(call.callee().body(), new Frame(bind(call.callee(), arguments), stack));
    } else if (statement instanceof Spawn spawn) {
      for (int i = 0; i < spawn.count(); i++) {
        List<String> node = List.of(evaluate(spawn.node(), frame));
        int child = new Flattener(listing, inputs, threads).thread(spawn.entry(), node);
        handles.put(spawn.handle() + "/" + i, child);
        emit(Kind.SPAWN, child, stack);
      }
    } else {
      Join join = (Join) statement;
      require(held.isEmpty(), "joins holding a lock");
      for (int i = 0; i < join.count(); i++) {
        Integer child = handles.remove(join.spawn().handle() + "/" + i);
        require(child != null, "joins a thread that it has not started");
        emit(Kind.JOIN, child, stack);
      }
    }
  }

  private void retry(Retry retry, Frame frame, List<Integer> stack) {
    Hold hold = new Hold(evaluate(retry.lock(), frame), retry.access());
    int trylock = emit(Kind.TRYLOCK, hold, stack);
    require(!code.get(trylock).excludes(code.get(trylock)), "retries its own lock for ever");
    held.add(hold);
    int leave = emit(Kind.JUMP, 0, stack);
    held.remove(hold);
    pointHere(trylock);
    run(retry.backOff(), frame);
    requireHeldAsAt(trylock);
    emit(Kind.JUMP, trylock, stack);
    pointHere(leave);
    held.add(hold);
  }

  private String evaluate(Value value, Frame frame) {
    if (value instanceof Value.Constant constant) {
      return Boolean.toString(constant.value());
    } else if (value instanceof Value.Input input) {
      return Boolean.toString(((inputs >> input.index()) & 1) != 0);
    } else if (value instanceof Value.Not not) {
      return Boolean.toString(!Boolean.parseBoolean(evaluate(not.flag(), frame)));
    } else if (value instanceof Value.Field field) {
      return evaluate(field.node(), frame) + "." + field.name();
    }
    return value instanceof Value.Global global ? global.name() : frame.arguments.get(value);
  }

  private static Map<Value, String> bind(Routine routine, List<String> arguments) {
    Map<Value, String> bound = new HashMap<>();
    for (int i = 0; i < routine.parameters().size(); i++) {
      bound.put(routine.parameters().get(i), arguments.get(i));
    }
    return bound;
  }

  private int emit(Kind kind, Hold hold, List<Integer> stack) {
    code.add(new Instruction(kind, hold.lock(), hold.access(), 0, stack, List.copyOf(held)));
    return code.size() - 1;
  }

  private int emit(Kind kind, int operand, List<Integer> stack) {
    code.add(new Instruction(kind, "", Access.MUTEX, operand, stack, List.copyOf(held)));
    return code.size() - 1;
  }

  private void pointHere(int jump) {
    code.set(jump, code.get(jump).withOperand(code.size()));
  }

  /** Paths that meet must agree, so that a thread's position alone says what it holds. */
  private void requireHeldAsAt(int position) {
    List<Hold> earlier = new ArrayList<>(code.get(position).held());
    require(
        held.stream().allMatch(earlier::remove) && earlier.isEmpty(),
        "holds a lock on one side of a trylock only");
  }

  private static void require(boolean condition, String fault) {
    if (!condition) {
      throw new IllFormedException(fault);
    }
  }
}
