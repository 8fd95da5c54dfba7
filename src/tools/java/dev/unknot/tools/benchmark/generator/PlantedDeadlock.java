package dev.unknot.tools.benchmark.generator;

import java.util.List;
import java.util.stream.Stream;

/** Two threads that take two locks in opposite orders, at the end of calls across the files. */
public final class PlantedDeadlock {
  private static final String JOURNAL = "journal_lock";
  private static final String SETTINGS = "settings_lock";
  private static final int STEPS = 7;

  /** The step that takes the first lock. The last step takes the second. */
  private static final int HOLDER = 2;

  private PlantedDeadlock() {}

  /** The threads start at {@code flush_0} and {@code reload_0}. */
  static void plant(Code header, List<Code> files) {
    for (String lock : List.of(JOURNAL, SETTINGS)) {
      header.add("extern pthread_mutex_t $1;", lock);
      files.get(0).add("\npthread_mutex_t $1 = PTHREAD_MUTEX_INITIALIZER;", lock);
    }
    chain("flush_", JOURNAL, SETTINGS, header, files);
    chain("reload_", SETTINGS, JOURNAL, header, files);
  }

  /** Whether these first lines of findings are the planted deadlock and nothing else. */
  public static boolean isAllOf(List<String> findings) {
    return findings.size() == 1
        && Stream.of(JOURNAL, SETTINGS, "[lock-order-cycle]").allMatch(findings.get(0)::contains);
  }

  private static void chain(
      String name, String first, String second, Code header, List<Code> files) {
    for (int step = 0; step < STEPS; step++) {
      boolean last = step == STEPS - 1;
      String lock = last ? second : step == HOLDER ? first : "";
      Code file = files.get(step * files.size() / STEPS);
      header.add("long $1$2(long request);", name, step);
      file.add("\nlong\n$1$2(long request)\n{\n    long result;\n", name, step);
      if (!lock.isEmpty()) {
        file.add("    core_lock(&$1);", lock);
      }
      file.add("    result = $1;", last ? "@_serve(request)" : name + (step + 1) + "(request + 1)");
      if (!lock.isEmpty()) {
        file.add("    core_unlock(&$1);", lock);
      }
      file.add("    return result;\n}");
    }
  }
}
