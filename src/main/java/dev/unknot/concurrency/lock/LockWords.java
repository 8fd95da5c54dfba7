package dev.unknot.concurrency.lock;

import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Where the wording of a lock stops. Only the text of a report depends on these names, and never
 * whether something is reported.
 */
public final class LockWords {
  /** Structs that are named as synchronisation objects. "Block" and "clock" only look like it. */
  private static final Pattern WRAPPER_NAME =
      Pattern.compile(
          "(?i)(mutex|mtx|(?<![bcf])lock|latch|sem|semaphore|cond|condvar|condition(_variable)?(_any)?|cv|barrier|spin|critical_?section)"
              + "(_?(base|impl|data|internal|struct|s|t|_))*$");

  private static final Pattern LOCK_NAME = Pattern.compile("(?i)(mutex|mtx|(?<![bcf])lock)(_t)?$");

  private static final Pattern GUARD_NAME =
      Pattern.compile("(?i)guard|scoped|locker|holder|mutex|(?<![bcf])lock");

  private final Layouts layouts;
  private final Map<Type, Boolean> known = new HashMap<>();

  LockWords(Layouts layouts) {
    this.layouts = layouts;
  }

  /** Whether a reader takes a type for the lock itself, so that its members need not be told. */
  public boolean isWhole(Type type) {
    Boolean whole = known.get(type);
    if (whole == null) {
      Struct struct = layouts.struct(type);
      whole =
          struct != null
              && (Wrappers.isShell(struct, layouts, this::isWhole)
                  || (struct.type().size() <= Wrappers.MAX_SIZE
                      && WRAPPER_NAME.matcher(struct.type().name()).find()
                      && !isSetOfLocks(struct)));
      known.put(type, whole);
    }
    return whole;
  }

  /** Whether a function's name says that it is only a way to take a lock. */
  public static boolean isGuardFunction(String name) {
    return GUARD_NAME.matcher(name).find();
  }

  private static boolean isSetOfLocks(Struct struct) {
    return struct.members().stream()
            .filter(
                member ->
                    member.type() instanceof Type.Named named
                        && LOCK_NAME.matcher(named.name()).find())
            .count()
        > 1;
  }
}
