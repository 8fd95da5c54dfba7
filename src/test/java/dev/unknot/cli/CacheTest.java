package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheTest {
  private static final String SOURCES = "main.c forward.c backward.c";

  @Test
  void afterRandomEditsAndDamageCachedAndFreshReportsAreTheSame(@TempDir Path work)
      throws IOException {
    Project project = Project.in(work);
    Random random = new Random(7);
    Set<Integer> statuses = new HashSet<>();
    for (int round = 0; round < 8; round++) {
      String function = random.nextBoolean() ? "forward" : "backward";
      boolean swapped = random.nextBoolean();
      project.write(
          function + ".c",
          "\n".repeat(random.nextInt(2))
              + Project.taking(function, swapped ? "b" : "a", swapped ? "a" : "b")
              + (function.equals("forward") ? "pthread_mutex_t a, b;\n" : ""));
      String arguments = "--format sarif " + SOURCES + " -- -Iinclude";
      Run fresh = project.check("--no-cache " + arguments);
      assertThat(project.check("--cache-dir kept " + arguments)).isEqualTo(fresh);
      assertThat(project.check("--cache-dir kept " + arguments)).isEqualTo(fresh);
      statuses.add(fresh.status());
      damage(project.folder().resolve("kept/v1"), random);
    }
    assertThat(statuses).containsExactlyInAnyOrder(0, 1);
  }

  private static void damage(Path folder, Random random) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        byte[] bytes = Files.readAllBytes(entry);
        int how = bytes.length == 0 ? 2 : random.nextInt(6);
        if (how == 0) {
          bytes[random.nextInt(bytes.length)] ^= 1;
        }
        Files.write(entry, how == 1 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
      }
    }
  }

  @Test
  void onlyWhatChangedIsDoneAgain(@TempDir Path work) throws IOException {
    Project project = Project.in(work);
    String arguments = "--cache-dir kept --stats " + SOURCES + " -- -Iinclude";
    assertReused(project.check(arguments), 0, 0);
    assertReused(project.check(arguments), 3, 1);
    assertReused(project.check("--rules double-lock " + arguments), 3, 0);
    project.write(
        "unknot.toml",
        "version = 1\nfunction = [{ name = \"pthread_mutex_lock\", role = \"ignore\" }]\n");
    Run configured = project.check(arguments);
    assertReused(configured, 3, 0);
    assertThat(configured.out()).doesNotContain(Project.CYCLE);
    project.write("backward.c", Project.taking("backward", "a", "b"));
    assertReused(project.check(arguments), 2, 0);
  }

  private static void assertReused(Run run, int modules, int programs) {
    assertThat(run.err())
        .containsPattern("modules from the cache +" + modules)
        .containsPattern("programs from the cache +" + programs);
  }

  @Test
  void aResultThatTheTimeLimitCutShortIsNotKept(@TempDir Path work) throws IOException {
    Project project = Project.in(work);
    String arguments = "--cache-dir kept " + SOURCES + " -- -Iinclude";
    assertThat(project.check("--time-limit 0.001 " + arguments).status()).isEqualTo(3);
    project.assertDeadlocks(arguments);
  }

  @Test
  void aFileIsNoCacheFolder(@TempDir Path work) throws IOException {
    Project.in(work).check("--cache-dir main.c forward.c").assertRefused("it is not a folder");
  }
}
