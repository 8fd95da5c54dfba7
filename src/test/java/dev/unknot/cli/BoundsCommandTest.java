package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code unknot bounds}. Scripts rely on the names of its JSON fields. */
class BoundsCommandTest {
  private static final String PROGRAM =
      """
      #include <pthread.h>
      #include <unistd.h>
      struct table { pthread_mutex_t lock; int size; };
      pthread_mutex_t journal;
      int more(void), query(void);
      static void flush(void) { fsync(1); }
      void scan(struct table *table) {
          pthread_mutex_lock(&table->lock);
          for (int i = 0; i < table->size; i++) more();
          pthread_mutex_unlock(&table->lock);
      }
      void commit(int n) {
          for (int i = 0; i < n; i++)
              for (int j = 0; j < i; j++) query();
          pthread_mutex_lock(&journal);
          flush();
          query();
          pthread_mutex_unlock(&journal);
          usleep(1);
      }
      void drain(void) { while (more()) {} }
      int walk(int n) { return more() ? walk(n) + 1 : 0; }
      """;

  @TempDir Path folder;

  private Run bounds(String options) throws IOException {
    Files.writeString(folder.resolve("p.c"), PROGRAM);
    return Run.in(folder, "bounds p.c" + options);
  }

  @Test
  void theWorstComesFirstAndNamesItsCause() throws IOException {
    Run run = bounds("");
    assertThat(run.out())
        .containsSubsequence(
            "drain: unbounded, because of the loop at p.c:21 in drain",
            "walk: unbounded, because of the recursion at p.c:22 in walk",
            "commit: O(n^2)",
            "scan: O(table->size), at most max(0, table->size)",
            "3 of 4 loops have a bound");
    assertThat(run.status()).isZero();
  }

  @Test
  void jsonHasEveryFunctionAndLoop() throws IOException {
    JsonNode functions =
        new ObjectMapper().readTree(bounds(" --format json").out()).get("functions");
    assertThat(functions)
        .extracting(function -> function.get("name").asText())
        .containsExactly("drain", "walk", "commit", "scan", "flush");
    JsonNode commit = functions.get(2);
    assertThat(commit.get("file").asText() + ":" + commit.get("line")).isEqualTo("p.c:12");
    assertThat(commit.get("complexity").asText()).isEqualTo("O(n^2)");
    assertThat(commit.at("/loops/1/line").asInt()).isEqualTo(13);
    assertThat(commit.at("/loops/1/bound").asText()).isEqualTo("max(0, n)");
  }

  @Test
  void criticalSectionsHaveOnlyWhatIsDoneUnderTheLock() throws IOException {
    assertThat(bounds(" --critical-sections").out())
        .isEqualTo(
            """
        journal
          taken at p.c:15 in commit: no loop
            blocks on I/O: fsync at p.c:6, through the call at p.c:16
        table::lock
          taken at p.c:8 in scan: O(table->size), at most max(0, table->size)
        """);
  }

  @Test
  void aBlockingFunctionOfOnesOwnCanBeDescribed() throws IOException {
    Files.writeString(
        folder.resolve("unknot.toml"),
        "version = 1\n[[blocking]]\nname = \"query\"\non = \"the database\"");
    assertThat(bounds(" --critical-sections").out())
        .contains("blocks on the database: query at p.c:17")
        .doesNotContain("p.c:14");
  }

  @Test
  void boundsAreNoGraph() throws IOException {
    bounds(" --format dot").assertRefused("choose from text, json");
  }
}
