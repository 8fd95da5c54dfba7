package dev.unknot.model.toml;

import static dev.unknot.model.Primitive.NONE;
import static dev.unknot.model.Primitive.RESULT;

import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import dev.unknot.model.Primitive;
import dev.unknot.model.Primitive.Success;
import dev.unknot.model.Role;
import dev.unknot.model.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The meaning of a {@code [[function]]} row: which keys each role takes, and their defaults. */
public final class FunctionRow {
  static final String UNLESS_DEFINED = "unless-defined";
  private static final List<String> COMMON_KEYS = List.of("name", "role", UNLESS_DEFINED);

  /** What most APIs pass as a timeout to mean that there is none. */
  private static final long FOREVER = -1;

  private FunctionRow() {}

  public static List<String> keysOf(Role role) {
    return switch (role) {
      case LOCK -> List.of("object", "mode", "kind", "blocking", "timeout", "forever", "success");
      case LOCK_ALL,
          UNLOCK,
          SIGNAL,
          SEMAPHORE_POST,
          BARRIER,
          ALLOCATE,
          REALLOCATE,
          ONCE_BEGIN,
          ONCE_END ->
          List.of("object");
      case INIT -> List.of("object", "kind", "value", "kinds", "attributes");
      case SET_KIND -> List.of("object", "kind", "value", "kinds");
      case WAIT -> List.of("object", "mutex", "blocking");
      case SEMAPHORE_INIT, QUEUE_OPEN -> List.of("object", "value");
      case QUEUE_SEND -> List.of("object", "value", "indirect");
      case TABLE -> List.of("key", "value", "indirect");
      case QUEUE_RECEIVE -> List.of("object");
      case SEMAPHORE_WAIT -> List.of("object", "blocking", "timeout", "forever", "success");
      case SPAWN -> List.of("object", "entry", "arguments", "success");
      case JOIN -> List.of("object", "indirect", "blocking", "success");
      case CALLBACK -> List.of("entry", "arguments", "array", "once");
      case AT_EXIT -> List.of("entry", "arguments");
      case EXIT_THREAD, THROW, IGNORE -> List.of();
    };
  }

  /** One primitive for each of the row's names. */
  static List<Primitive> read(Fields row) throws TableException {
    Role role = role(row);
    requireWhatHasNoDefault(row, role);
    List<Primitive> primitives = new ArrayList<>();
    for (String name : row.names("name")) {
      primitives.add(
          new Primitive(
              name,
              role,
              object(row, role),
              row.position(role == Role.CALLBACK ? "once" : "mutex", role == Role.WAIT ? 1 : NONE),
              row.position("entry", NONE),
              row.positions("arguments"),
              row.position("value", NONE),
              row.position("attributes", NONE),
              row.flag("indirect", false),
              row.word("mode", Mode.EXCLUSIVE),
              row.flag("blocking", true),
              row.position("timeout", NONE),
              row.integer("forever", FOREVER),
              row.word("success", Success.ALWAYS),
              row.word("kind", LockKind.NORMAL),
              row.kinds("kinds")));
    }
    return primitives;
  }

  private static Role role(Fields row) throws TableException {
    Stream<String> ofRoles = Arrays.stream(Role.values()).flatMap(role -> keysOf(role).stream());
    row.allowOnly(Stream.concat(COMMON_KEYS.stream(), ofRoles).distinct().toList());
    row.require("name", "say which function the row is for, as in name = \"my_lock\"");
    row.require("role", "say what the function does, as in role = \"lock\"");
    Role role = row.word("role", Role.IGNORE);
    List<String> taken = keysOf(role);
    for (String key : row.keys()) {
      if (!COMMON_KEYS.contains(key) && !taken.contains(key)) {
        throw row.mistake(
            key,
            "the role `" + Spelling.of(role) + "` does not take `" + key + "`",
            taken.isEmpty() ? "remove it" : "remove it, or use " + String.join(", ", taken));
      }
    }
    return role;
  }

  private static int object(Fields row, Role role) throws TableException {
    return switch (role) {
      case INIT, SEMAPHORE_INIT -> row.positionOrResult("object", 0);
      case ALLOCATE, QUEUE_OPEN -> row.positionOrResult("object", RESULT);
      case SPAWN -> row.positionOrResult("object", NONE);
      case CALLBACK -> row.position("array", NONE);
      case TABLE -> row.position("key", 0);
      default -> row.position("object", keysOf(role).contains("object") ? 0 : NONE);
    };
  }

  /** A wrong guess at any of these would quietly turn the analysis' answers around. */
  private static void requireWhatHasNoDefault(Fields row, Role role) throws TableException {
    List<String> taken = keysOf(role);
    boolean blocking = row.flag("blocking", true);
    if (taken.contains("entry")) {
      row.require("entry", "say which argument is the function to run, as in entry = 0");
    }
    if (taken.contains("success") && (!blocking || row.has("timeout"))) {
      row.require("success", "this call can give up, so add success = \"zero\" or \"nonzero\"");
    }
    if (row.has("forever")) {
      row.require("timeout", "say which argument `forever` is compared with, as in timeout = 1");
    }
    if (!blocking && row.has("timeout")) {
      throw row.mistake(
          "timeout",
          "a call that never blocks has no use for `timeout`",
          "remove it or `blocking`");
    }
    if (row.has("kinds") || role == Role.SEMAPHORE_INIT) {
      row.require("value", "say which argument holds the number, as in value = 1");
    }
    if (taken.contains("kinds") && (row.has("value") || role == Role.SET_KIND)) {
      row.require("kinds", "say what each value selects, as in kinds = { 1 = \"recursive\" }");
    }
  }
}
