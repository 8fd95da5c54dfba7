package dev.unknot.symbolic.flow;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Which functions can return, throw or abort, judged by their control flow alone. */
final class Endings {
  private static final int FAR = 100;
  private static final int MAX_OVERRIDES = 3;

  private final CallGraph calls;
  private final Set<Global> returning = new HashSet<>();

  /**
   * The functions that may throw, with the fewest of the user's functions down to the statement.
   */
  private final Map<Global, Integer> throwing = new HashMap<>();

  /**
   * For each block of a handler or cleanup, how far the nearest exception that reaches it has come.
   */
  private final Map<Global, int[]> handled = new HashMap<>();

  private final Set<Global> aborting = new HashSet<>();

  Endings(CallGraph calls) {
    this.calls = calls;
    for (List<Global> component : calls.components()) {
      // Recursion is taken to end, so that one pass is enough.
      returning.addAll(component);
      for (Global function : component) {
        if (!scan(function)) {
          returning.remove(function);
        }
      }
      // An exception may come through a recursive callee that was scanned after its caller.
      if (component.stream().anyMatch(throwing::containsKey)) {
        component.forEach(this::scan);
      }
    }
  }

  /** Returns whether the function can return. */
  private boolean scan(Global function) {
    Body body = function.body();
    BitSet reached = new BitSet();
    reached.set(0);
    // A handler rethrows only what reached it, so those of calls that cannot throw do not count.
    BitSet real = new BitSet();
    real.set(0);
    boolean returns = false;
    int[] depths = new int[body.blocks()];
    for (int block = 0; block >= 0; block = reached.nextSetBit(block + 1)) {
      int last = body.terminator(block);
      boolean passes = true;
      boolean throwsAtEnd = false;
      int thrown = 0;
      for (int value = body.start(block); passes && value < last; value++) {
        if (body.op(value) == Op.CALL) {
          List<Call> targets = calls.at(new Site(function, value));
          passes =
              targets.isEmpty()
                  || targets.stream()
                      .anyMatch(call -> !call.entersBody() || returning.contains(call.callee()));
          boolean invoked = value == last - 1 && body.op(last) == Op.INVOKE;
          boolean caught = invoked && Handlers.catches(function, body.successors(block)[1]);
          throwsAtEnd =
              !body.neverUnwinds(value)
                  && targets.stream().anyMatch(this::throwsItself)
                  && !(invoked && Handlers.abortsInitialiser(function, body.successors(block)[1]));
          thrown = throwsAtEnd ? Math.max(depths[block], calleeDepth(targets)) : 0;
          if (throwsAtEnd && !caught && real.get(block)) {
            throwing.merge(
                function, thrown + (function.symbol().location().library() ? 0 : 1), Math::min);
          }
        }
      }
      if (!passes || body.op(last) == Op.UNREACHABLE) {
        aborting.add(function);
      }
      returns |= passes && body.op(last) == Op.RETURN;
      for (int i = passes ? 0 : body.op(last) == Op.INVOKE ? 1 : Integer.MAX_VALUE;
          i < body.successors(block).length;
          i++) {
        reached.set(body.successors(block)[i]);
        if (real.get(block) && (body.op(last) != Op.INVOKE || i == 0 || throwsAtEnd)) {
          int next = body.successors(block)[i];
          int depth = (body.op(last) == Op.INVOKE && i == 1) ? thrown : depths[block];
          depths[next] = real.get(next) ? Math.min(depths[next], depth) : depth;
          real.set(next);
        }
      }
    }
    // What still reaches a handler has come round a recursion several times.
    for (int block = 0; block < depths.length; block++) {
      depths[block] = real.get(block) ? depths[block] : FAR;
    }
    if (Arrays.stream(depths).anyMatch(depth -> depth > 0)) {
      handled.put(function, depths);
    } else {
      handled.remove(function);
    }
    return returns;
  }

  boolean mayReturn(Global function) {
    return returning.contains(function);
  }

  /** Whether a throw statement in the program's own code can leave the function. */
  boolean mayThrow(Global function) {
    return throwing.containsKey(function);
  }

  boolean mayAbort(Global function) {
    return aborting.contains(function);
  }

  private boolean throwsItself(Call call) {
    return call.is(Role.THROW) || (CallGraph.descends(call) && throwing.containsKey(call.callee()));
  }

  /** How many of the user's functions an exception has passed when it comes out of a call. */
  int throwDepth(Site site) {
    return Math.max(handledDepth(site), calleeDepth(calls.at(site)));
  }

  /**
   * The same for the exception without which an instruction does not run, or 0 if there is none.
   */
  int handledDepth(Site site) {
    int[] depths = handled.get(site.function());
    return depths == null ? 0 : depths[site.block()];
  }

  /**
   * A bounds check is there to hold, and of many overrides few are meant, so both count as further
   * away.
   */
  private static int doubt(Call call, int targets) {
    return call.callee().symbol().name().contains("__throw_out_of_range")
        ? 1
        : targets > MAX_OVERRIDES ? 2 : 0;
  }

  private int calleeDepth(List<Call> targets) {
    return targets.stream()
        .filter(this::throwsItself)
        .mapToInt(call -> throwing.getOrDefault(call.callee(), 0) + doubt(call, targets.size()))
        .min()
        .orElse(0);
  }
}
