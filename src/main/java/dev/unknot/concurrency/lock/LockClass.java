package dev.unknot.concurrency.lock;

import dev.unknot.ir.Global;
import dev.unknot.ir.Variable;
import dev.unknot.ir.type.Field;
import dev.unknot.pointer.MemoryObject;

/**
 * A family of locks that the source names alike. Conditions and semaphores are named the same way.
 */
public sealed interface LockClass {
  String name();

  /**
   * The lock in a field of any object of a struct; {@code within} tells apart those of one field.
   */
  record InField(Field field, long within) implements LockClass {
    @Override
    public String name() {
      return nameOf(field);
    }
  }

  /** A lock, or array of locks, that is an object of its own. */
  record InObject(MemoryObject object, long within) implements LockClass {
    @Override
    public String name() {
      if (object.kind() == MemoryObject.Kind.GLOBAL) {
        return object.owner().name();
      }
      return object.owner().body().variables().stream()
              .filter(
                  variable ->
                      variable.inMemory()
                          && !variable.library()
                          && variable.value() == object.site().value())
              .map(Variable::name)
              .findFirst()
              .orElse("lock made")
          + " in "
          + object.owner().name();
    }
  }

  /** Whatever lock a field points at, when nothing more is known of it. */
  record BehindField(Field field) implements LockClass {
    @Override
    public String name() {
      return nameOf(field);
    }
  }

  /** Whatever lock a global pointer points at, when nothing more is known of it. */
  record BehindGlobal(Global pointer) implements LockClass {
    @Override
    public String name() {
      return pointer.name();
    }
  }

  private static String nameOf(Field field) {
    return field.owner().type().name() + "::" + field.member().name();
  }
}
