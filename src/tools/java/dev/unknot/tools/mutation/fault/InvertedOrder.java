package dev.unknot.tools.mutation.fault;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Unit;
import dev.unknot.ir.type.Type;
import dev.unknot.tools.mutation.site.Expression;

/**
 * A new thread that takes two nested locks in the opposite order. Nobody joins it, and it holds
 * nothing else, so it can always meet the nesting that starts it.
 *
 * @param site the outer acquisition
 * @param spawn the call before which the thread starts
 */
public record InvertedOrder(Site site, String subject, Site spawn, Lock outer, Lock inner)
    implements Fault {
  private static final String THREAD = "planted_thread";

  /**
   * One of the two locks.
   *
   * @param address in the terms of the spawning function
   * @param owner the type of the object that the address is an offset into
   */
  public record Lock(Expression address, Type owner, Global take, Global release) {}

  /** A lock with the global through which the thread gets its owner, or -1 if it needs none. */
  private record Handed(Lock lock, int cell) {
    static Handed of(UnitEditor editor, Lock lock, String name) {
      Global global = lock.address.base().global();
      boolean fixed = global != null && !global.symbol().is(Symbol.Trait.THREAD_LOCAL);
      return new Handed(lock, fixed ? -1 : editor.pointerVariable(name, lock.owner));
    }

    void send(Emitter code) {
      if (cell >= 0) {
        code.storePointer(code.symbol(cell), code.compute(lock.address.base()));
      }
    }

    int receive(Emitter code) {
      return cell < 0
          ? code.compute(lock.address)
          : code.offset(code.loadPointer(code.symbol(cell)), lock.address.offset());
    }
  }

  @Override
  public Kind kind() {
    return Kind.INVERT_ORDER;
  }

  @Override
  public Unit plant(Unit unit) {
    UnitEditor editor = new UnitEditor(unit, site.function());
    Handed first = Handed.of(editor, inner, "planted_first");
    Handed second = Handed.of(editor, outer, "planted_second");
    int thread = editor.function(THREAD, line(1), threadBody(editor, first, second));
    int handle = editor.pointerVariable("planted_handle", Type.UNKNOWN);
    int create = editor.externalFunction("pthread_create");
    return editor.rewrite(
        spawn,
        code -> {
          first.send(code);
          second.send(code);
          code.call(
              create,
              code.symbol(handle),
              code.nullPointer(),
              code.symbol(thread),
              code.nullPointer());
          return code.copy(spawn.value());
        });
  }

  private static Body threadBody(UnitEditor editor, Handed first, Handed second) {
    Emitter code = Emitter.ofThread(editor, line(1));
    int one = first.receive(code);
    int other = second.receive(code);
    code.at(line(2)).call(editor.indexOf(first.lock.take), one);
    code.at(line(3)).call(editor.indexOf(second.lock.take), other);
    code.at(line(4)).call(editor.indexOf(second.lock.release), other);
    code.at(line(5)).call(editor.indexOf(first.lock.release), one);
    return code.returnNull();
  }

  private static Location line(int line) {
    return new Location("planted.c", line, 1, THREAD, false, null);
  }

  @Override
  public boolean isAt(Frame frame) {
    return frame.function().equals(THREAD);
  }
}
