package dev.unknot.property;

import dev.unknot.property.Instruction.Hold;
import dev.unknot.property.Instruction.Kind;
import dev.unknot.property.Statement.Allocate;
import dev.unknot.property.Statement.Await;
import dev.unknot.property.Statement.Call;
import dev.unknot.property.Statement.Give;
import dev.unknot.property.Statement.If;
import dev.unknot.property.Statement.IfFree;
import dev.unknot.property.Statement.IfSet;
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
 * unrolling loops and deciding branches. Trylocks and shared flags are left to the schedule.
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
  private final Map<String, String> peers;

  private Flattener(
      Listing listing, int inputs, List<List<Instruction>> threads, Map<String, String> peers) {
    this.listing = listing;
    this.inputs = inputs;
    this.threads = threads;
    this.peers = peers;
  }

  /** The threads, main first. Bit i of {@code inputs} is the value of input i. */
  static List<List<Instruction>> flatten(Routine main, Listing listing, int inputs) {
    List<List<Instruction>> threads = new ArrayList<>();
    new Flattener(listing, inputs, threads, new HashMap<>()).thread(main, List.of());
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
      runByChance(attempt.body(), frame);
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
        int child = new Flattener(listing, inputs, threads, peers).thread(spawn.entry(), node);
        handles.put(spawn.handle() + "/" + i, child);
        emit(Kind.SPAWN, child, stack);
      }
    } else if (statement instanceof Allocate nodes) {
      frame.arguments.put(nodes.first(), nodes.first().name());
      frame.arguments.put(nodes.second(), nodes.second().name());
      peers.put(nodes.first().name(), nodes.second().name());
      peers.put(nodes.second().name(), nodes.first().name());
    } else if (statement instanceof Give give) {
      emit(give.signal() instanceof Signal.Condition ? Kind.SET : Kind.POST, give.signal(), stack);
    } else if (statement instanceof Await await) {
      await(await.signal(), stack);
    } else if (statement instanceof IfSet branch) {
      ifSet(branch, frame, stack);
    } else {
      Join join = (Join) statement;
      for (int i = 0; i < join.count(); i++) {
        Integer child = handles.remove(join.spawn().handle() + "/" + i);
        require(child != null, "joins a thread that it has not started");
        // A thread's number depends on the inputs, but its handle does not.
        int step = emit(Kind.JOIN, new Hold(join.spawn().handle(), Access.MUTEX), stack);
        code.set(step, code.get(step).withOperand(child));
      }
    }
  }

  /** Keeps what a thread owes a matter of its position, by refusing debts that it may skip. */
  private void runByChance(List<Statement> block, Frame frame) {
    int start = code.size();
    run(block, frame);
    require(
        code.subList(start, code.size()).stream()
            .noneMatch(step -> step.kind() == Kind.SPAWN || step.gives(step.subject())),
        "signals or spawns under some schedules only");
  }

  private void await(Signal signal, List<Integer> stack) {
    if (!(signal instanceof Signal.Condition condition)) {
      emit(Kind.TAKE, signal, stack);
      return;
    }
    Hold mutex = mutexOf(condition);
    require(held.contains(mutex), "sleeps without its mutex");
    int enter = emit(Kind.JUMP, 0, stack);
    int sleep = emit(Kind.UNLOCK, mutex, stack);
    held.remove(mutex);
    emit(Kind.SLEEP, new Hold(signal.name(), Access.MUTEX), stack);
    emit(Kind.LOCK, mutex, stack);
    held.add(mutex);
    pointHere(enter);
    int test = emit(Kind.TEST, signal, stack);
    code.set(test, code.get(test).withOperand(sleep));
  }

  private void ifSet(IfSet branch, Frame frame, List<Integer> stack) {
    int test = emit(Kind.TEST, branch.condition(), stack);
    runByChance(branch.then(), frame);
    int leave = emit(Kind.JUMP, 0, stack);
    held.clear();
    held.addAll(code.get(test).held());
    pointHere(test);
    runByChance(branch.otherwise(), frame);
    requireHeldAsAt(leave);
    pointHere(leave);
  }

  private static Hold mutexOf(Signal.Condition condition) {
    return new Hold(condition.mutex().name(), Access.MUTEX);
  }

  private void retry(Retry retry, Frame frame, List<Integer> stack) {
    Hold hold = new Hold(evaluate(retry.lock(), frame), retry.access());
    int trylock = emit(Kind.TRYLOCK, hold, stack);
    require(!code.get(trylock).excludes(code.get(trylock)), "retries its own lock for ever");
    held.add(hold);
    int leave = emit(Kind.JUMP, 0, stack);
    held.remove(hold);
    pointHere(trylock);
    runByChance(retry.backOff(), frame);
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
    } else if (value instanceof Value.Peer peer) {
      return peers.get(evaluate(peer.node(), frame));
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

  private int emit(Kind kind, Signal signal, List<Integer> stack) {
    require(
        !(signal instanceof Signal.Condition condition) || held.contains(mutexOf(condition)),
        "uses a condition without its mutex");
    return emit(kind, new Hold(signal.name(), Access.MUTEX), stack);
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
        "holds a lock on one side of a branch only");
  }

  private static void require(boolean condition, String fault) {
    if (!condition) {
      throw new IllFormedException(fault);
    }
  }
}
