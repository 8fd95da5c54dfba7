package dev.unknot.concurrency.lock;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.constraints.Vtables;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells a lock with trimmings from an object that has a lock. The first guards nothing of its own:
 * its other members are changed only by the functions that set it up, take it or release it.
 */
final class Wrappers {
  /** A struct any larger is an object with a lock. */
  static final long MAX_SIZE = 256;

  private enum Act {
    TAKES,
    RELEASES,
    /** It waits, signals, sets up or destroys. */
    USES
  }

  /** What a function does to the lock at an offset from one of its parameters. */
  private record Effect(int parameter, long offset, Act act) {}

  private final Memory memory;
  private final Layouts layouts;
  private final Map<Global, Set<Effect>> effects = new HashMap<>();
  private final Set<Type> pure = new HashSet<>();

  /** The offset of the one lock that is taken in each struct, or -1 if there are several. */
  private final Map<Type, Long> taken = new HashMap<>();

  private final Map<Type, Boolean> known = new HashMap<>();

  Wrappers(Memory memory) {
    this.memory = memory;
    layouts = memory.layouts();
    List<Global> functions = memory.calls().components().stream().flatMap(List::stream).toList();
    functions.forEach(this::findEffects);
    functions.forEach(this::strikeGuarding);
  }

  boolean isWrapper(Type type) {
    Boolean wrapper = known.get(type);
    if (wrapper == null) {
      Struct struct = layouts.struct(type);
      wrapper =
          struct != null
              && (isShell(struct, layouts, this::isWrapper) || pure.contains(struct.type()));
      known.put(type, wrapper);
    }
    return wrapper;
  }

  /** Whether a struct is opaque, or has nothing in it but a lock. */
  static boolean isShell(Struct struct, Layouts layouts, Predicate<Type> isLock) {
    Type only = struct.members().size() == 1 ? struct.members().get(0).type() : null;
    return struct.union()
        || (only != null
            && !(only instanceof Type.Array)
            && (layouts.struct(only) == null || isLock.test(only)));
  }

  private void findEffects(Global function) {
    memory.budgets().requireTime();
    Set<Effect> own = new HashSet<>();
    for (Call call : memory.calls().from(function)) {
      for (Effect inner : effectsOf(call)) {
        int argument = call.argument(inner.parameter);
        if (argument >= 0 && call.primitive() != null && !call.is(Role.IGNORE)) {
          proposeOpaque(memory.shapes().view(function, argument));
        }
        long offset = inner.offset;
        for (;
            argument >= 0 && function.body().op(argument) == Op.OFFSET;
            argument = function.body().operand(argument, 0)) {
          offset += function.body().immediate(argument);
        }
        if (argument >= 0 && argument < function.body().parameters() && offset < MAX_SIZE) {
          own.add(new Effect(argument, offset, inner.act));
        }
      }
    }
    if (!own.isEmpty()) {
      effects.put(function, own);
      own.stream()
          .filter(effect -> effect.act == Act.TAKES && operates(function, effect.parameter))
          .forEach(effect -> propose(memory.shapes().view(function, effect.parameter)));
    }
  }

  private Set<Effect> effectsOf(Call call) {
    Primitive row = call.primitive();
    if (call.entersBody()) {
      return CallGraph.descends(call) && !memory.calls().isWide(call)
          ? effects.getOrDefault(call.callee(), Set.of())
          : Set.of();
    } else if (row == null || call.is(Role.IGNORE)) {
      View given =
          call.argument(0) < 0 ? null : memory.shapes().view(call.caller(), call.argument(0));
      return given != null && layouts.leaf(given) instanceof Type.Named
          ? Set.of(new Effect(0, 0, Act.USES))
          : Set.of();
    }
    return switch (row.role()) {
      case LOCK, SEMAPHORE_WAIT -> Set.of(new Effect(row.object(), 0, Act.TAKES));
      case UNLOCK, SEMAPHORE_POST -> Set.of(new Effect(row.object(), 0, Act.RELEASES));
      case WAIT ->
          Set.copyOf(
              List.of(new Effect(row.object(), 0, Act.USES), new Effect(row.mutex(), 0, Act.USES)));
      case INIT, SEMAPHORE_INIT, SIGNAL, BARRIER -> Set.of(new Effect(row.object(), 0, Act.USES));
      default -> Set.of();
    };
  }

  /** Whether a function works on one lock of a parameter, without a critical section of its own. */
  private boolean operates(Global function, int parameter) {
    Set<Effect> all = effects.getOrDefault(function, Set.of());
    return all.stream().anyMatch(effect -> effect.parameter == parameter)
        && all.stream()
            .noneMatch(
                effect ->
                    effect.parameter == parameter
                        && effect.act == Act.TAKES
                        && all.contains(new Effect(parameter, effect.offset, Act.RELEASES)));
  }

  /** A library's lock can be a struct of plain words. */
  private void proposeOpaque(@Nullable View lock) {
    Field first = layouts.field(lock);
    if (first != null
        && first.member().offset() == 0
        && !(first.member().type() instanceof Type.Named)) {
      propose(new View(first.owner().type(), 0));
    }
  }

  private void propose(@Nullable View whole) {
    Struct struct = whole == null || whole.offset() != 0 ? null : layouts.struct(whole.type());
    if (struct != null
        && struct.type().size() <= MAX_SIZE
        && struct.members().stream()
            .noneMatch(
                member ->
                    member.type() instanceof Type.Pointer link
                        && struct.equals(layouts.struct(link.target())))) {
      pure.add(struct.type());
    }
  }

  /** Strikes the structs whose members a function changes or follows as data, and sets of locks. */
  private void strikeGuarding(Global function) {
    memory.budgets().requireTime();
    Body body = function.body();
    for (int value = body.start(0); value < body.size() && !pure.isEmpty(); value++) {
      Op op = body.op(value);
      if (op == Op.STORE
          || op == Op.ATOMIC
          || op == Op.COPY
          || (op == Op.LOAD && body.isPointer(value))) {
        strikeAt(new Site(function, body.operand(value, 0)));
      }
      for (int i = 1; op == Op.CALL && i < body.operandCount(value); i++) {
        int position = i - 1;
        if (body.op(body.operand(value, i)) == Op.OFFSET
            && memory.calls().at(new Site(function, value)).stream()
                .flatMap(call -> effectsOf(call).stream())
                .noneMatch(effect -> effect.parameter == position)) {
          View member = memory.shapes().view(function, body.operand(value, i));
          if (member != null && pure.contains(member.type())) {
            strike(new Site(function, body.operand(value, i)), member.type());
          }
        }
      }
    }
    for (Effect effect : effects.getOrDefault(function, Set.of())) {
      View whole =
          effect.act == Act.TAKES ? memory.shapes().view(function, effect.parameter) : null;
      if (whole != null
          && taken.merge(whole.type(), effect.offset, (old, next) -> old.equals(next) ? old : -1L)
              < 0) {
        pure.remove(whole.type());
      }
    }
  }

  private void strikeAt(Site address) {
    for (View at = memory.shapes().view(address.function(), address.value());
        at != null;
        at = layouts.enter(at)) {
      if (pure.contains(at.type())) {
        strike(address, at.type());
      }
    }
  }

  private void strike(Site address, Type type) {
    Global function = address.function();
    int object = Shapes.root(address.body(), address.value());
    if (!operates(function, object)
        && !Vtables.isConstructor(function)
        && !Vtables.isDestructor(function)
        && !memory.writes().beingSetUp(function).get(object)) {
      pure.remove(type);
    }
  }
}
