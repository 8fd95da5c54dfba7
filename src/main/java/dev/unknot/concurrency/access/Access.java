package dev.unknot.concurrency.access;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.pointer.EscapeAnalysis;
import dev.unknot.pointer.callgraph.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * An instruction's read or write of memory.
 *
 * @param pointer the value that holds the address
 * @param size in bytes, or {@link #UNKNOWN_SIZE}
 * @param bulk whether it is a memcpy or memset
 */
public record Access(
    Call at, int pointer, long size, boolean writes, boolean atomic, boolean bulk) {
  public static final long UNKNOWN_SIZE = 1L << 40;

  /** The standard library's own means of synchronisation, whose plain accesses it orders itself. */
  private static final Pattern MACHINERY =
      Pattern.compile(
          "_Sp_counted|__shared_(weak_)?count|__exchange_and_add|__atomic_add|atomic|mutex|thread|future|promise|_State|__assoc|once|_lock|lock_|condition_var|semaphore|stop_");

  public Site site() {
    return at.site();
  }

  public Site address() {
    return new Site(at.caller(), pointer);
  }

  /** The accesses of a function that another thread could be a party to. */
  static List<Access> in(Global function, EscapeAnalysis escapes) {
    Body body = function.body();
    List<Access> found = new ArrayList<>();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      boolean bulk = op == Op.COPY || op == Op.FILL;
      if (!(bulk || op == Op.LOAD || op == Op.STORE || op == Op.ATOMIC)
          || isMachinery(body.location(value))) {
        continue;
      }
      int length = bulk ? body.operand(value, 2) : value;
      long size = !bulk || body.op(length) == Op.CONSTANT ? body.immediate(length) : UNKNOWN_SIZE;
      Call at = Call.access(new Site(function, value));
      for (int operand = 0; operand < (op == Op.COPY ? 2 : 1); operand++) {
        int pointer = body.operand(value, operand);
        if (mayBeShared(new Site(function, Shapes.root(body, pointer)), value, escapes)) {
          found.add(
              new Access(
                  at, pointer, size, op != Op.LOAD && operand == 0, body.isAtomic(value), bulk));
        }
      }
    }
    return found;
  }

  private static boolean isMachinery(Location code) {
    for (Location at = code; at != null && at.library(); at = at.inlinedAt()) {
      String function = at.function().replaceFirst("<.*", "");
      if (MACHINERY.matcher(function).find()
          && !function.matches("std::(__1::)?_*atomic.*|.*__cxx_atomic.*")) {
        return true;
      }
    }
    return false;
  }

  private static boolean mayBeShared(Site root, int instruction, EscapeAnalysis escapes) {
    if (root.body().op(root.value()) == Op.SYMBOL) {
      Symbol symbol = root.function().resolve(root.body().immediate(root.value())).symbol();
      return !symbol.is(Symbol.Trait.CONSTANT) && !symbol.is(Symbol.Trait.THREAD_LOCAL);
    }
    return !escapes.isFresh(root) || escapes.escapesBefore(root, instruction);
  }
}
