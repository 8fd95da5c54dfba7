package dev.unknot.model;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Recognises read-write locks of a program's own making, by the names that POSIX gives their
 * operations. Their insides count readers and keep locks between calls, which no summary can
 * follow.
 */
final class Conventions {
  private static final String READ = "_rdlock";
  private static final int MAX_WRAPPERS = 3;

  private Conventions() {}

  static List<Primitive> rows(Program program, Models known) {
    Map<String, Global> byName = new TreeMap<>();
    for (Global function : program.functions()) {
      if (function.symbol().name().endsWith("lock")
          && function.body().parameters() == 1
          && known.of(function.symbol()) == null) {
        byName.put(function.symbol().name(), function);
      }
    }
    List<Primitive> rows = new ArrayList<>();
    byName.forEach(
        (name, read) -> {
          String family = name.substring(0, Math.max(0, name.length() - READ.length()));
          if (name.endsWith("rwlock" + READ)
              && byName.containsKey(family + "_wrlock")
              && byName.containsKey(family + "_unlock")
              && !takesSharedLock(read, known)) {
            rows.add(row(family + "_unlock", Role.UNLOCK, Mode.EXCLUSIVE, true));
            rows.add(row(name, Role.LOCK, Mode.SHARED, true));
            rows.add(row(family + "_wrlock", Role.LOCK, Mode.EXCLUSIVE, true));
            rows.add(row(family + "_tryrdlock", Role.LOCK, Mode.SHARED, false));
            rows.add(row(family + "_trywrlock", Role.LOCK, Mode.EXCLUSIVE, false));
          }
        });
    return rows;
  }

  /** Whether a function only wraps a known read lock, which the analysis sees through. */
  private static boolean takesSharedLock(Global function, Models known) {
    Set<Global> level = Set.of(function);
    for (int depth = 0; depth < MAX_WRAPPERS; depth++) {
      level =
          level.stream()
              .filter(one -> one.hasBody() && known.of(one.symbol()) == null)
              .flatMap(Conventions::passesOnTo)
              .collect(Collectors.toSet());
      if (level.stream()
          .map(one -> known.of(one.symbol()))
          .anyMatch(row -> row != null && row.mode() == Mode.SHARED)) {
        return true;
      }
    }
    return false;
  }

  private static Stream<Global> passesOnTo(Global function) {
    Body body = function.body();
    return IntStream.range(body.start(0), body.size())
        .filter(
            value ->
                body.op(value) == Op.CALL
                    && body.op(body.operand(value, 0)) == Op.SYMBOL
                    && body.operandCount(value) > 1
                    && body.op(body.operand(value, 1)) != Op.SYMBOL)
        .mapToObj(call -> function.resolve(body.immediate(body.operand(call, 0))));
  }

  private static Primitive row(String name, Role role, Mode mode, boolean blocking) {
    int none = Primitive.NONE;
    return new Primitive(
        name,
        role,
        0,
        none,
        none,
        List.of(),
        none,
        none,
        false,
        mode,
        blocking,
        none,
        0,
        Primitive.Success.ZERO,
        LockKind.NORMAL,
        Map.of());
  }
}
