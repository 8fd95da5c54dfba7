package dev.unknot.scale;

import dev.unknot.harness.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Short texts with astronomically many call paths or lock cycles. */
final class LargePrograms {
  private LargePrograms() {}

  /**
   * One thread holds {@code outer} above 2^depth call paths to {@code inner}, and another inverts
   * the order. The first always holds the gate, and the second only if {@code gated}.
   */
  static Source callPaths(int depth, boolean gated) {
    StringBuilder code = new StringBuilder(mutexes(List.of("gate", "outer", "inner")));
    code.append(function("level0", nest("", "inner")));
    for (int level = 1; level <= depth; level++) {
      String below = "level" + (level - 1) + "(arg);\n";
      code.append(function("left" + level, below));
      code.append(function("right" + level, below));
      code.append(function("level" + level, "left%1$d(arg);\nright%1$d(arg);\n".formatted(level)));
    }
    code.append(function("descend", nest("level" + depth + "(arg);\n", "gate", "outer")));
    String inverted = nest("", "inner", "outer");
    code.append(function("invert", gated ? nest(inverted, "gate") : inverted));
    return Source.c(code + main(List.of("descend", "invert")));
  }

  /** A thread for each lock, which holds it in turn around each of the others. */
  static Source everyOrder(int count) {
    List<String> locks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      locks.add("lock" + i);
    }
    StringBuilder code = new StringBuilder(mutexes(locks));
    for (String first : locks) {
      StringBuilder body = new StringBuilder();
      locks.stream()
          .filter(second -> !second.equals(first))
          .forEach(second -> body.append(nest("", first, second)));
      code.append(function("from_" + first, body.toString()));
    }
    return Source.c(code + main(locks.stream().map(lock -> "from_" + lock).toList()));
  }

  private static String mutexes(List<String> names) {
    StringBuilder code = new StringBuilder("#include <pthread.h>\n");
    for (String name : names) {
      code.append("static pthread_mutex_t " + name + " = PTHREAD_MUTEX_INITIALIZER;\n");
    }
    return code.toString();
  }

  private static String nest(String body, String... locks) {
    String code = body;
    for (int i = locks.length - 1; i >= 0; i--) {
      code =
          "pthread_mutex_lock(&%1$s);\n%2$spthread_mutex_unlock(&%1$s);\n"
              .formatted(locks[i], code);
    }
    return code;
  }

  private static String function(String name, String body) {
    return "static void *%s(void *arg) {\n%sreturn arg;\n}\n".formatted(name, body);
  }

  private static String main(List<String> entries) {
    StringBuilder starts = new StringBuilder();
    StringBuilder joins = new StringBuilder();
    for (int i = 0; i < entries.size(); i++) {
      starts.append("pthread_create(&threads[%d], NULL, %s, NULL);\n".formatted(i, entries.get(i)));
      joins.append("pthread_join(threads[%d], NULL);\n".formatted(i));
    }
    return "int main(void) {\npthread_t threads[%d];\n%s%s}\n"
        .formatted(entries.size(), starts, joins);
  }

  /** A double lock of an object that comes through 2^depth paths of one function, or of calls. */
  static Source objectThrough(String maker) {
    return Source.c(
        """
   #include <pthread.h>
   #include <stdlib.h>
   int input(int);
   %s
   int main(void) {
     pthread_mutex_t *lock = make();
     pthread_mutex_lock(lock);
     return pthread_mutex_lock(lock);
   }
   """
            .formatted(maker));
  }

  static String branchesInARow(int depth) {
    return "void *make(void) {\nchar *p = malloc(4096);\n"
        + "if (input(0)) p += 64; else if (input(1)) p = realloc(p, 8192);\n".repeat(depth)
        + "return p;\n}\n";
  }

  static String wrappersOfWrappers(int depth) {
    return "void *make0(void) { return malloc(64); }\n"
        + IntStream.range(0, depth)
            .mapToObj(
                i ->
                    "void *make%d(void) { return input(0) ? make%d() : make%2$d(); }\n"
                        .formatted(i + 1, i))
            .collect(Collectors.joining())
        + "void *make(void) { return make%d(); }\n".formatted(depth);
  }
}
