package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.harness.Sarif;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a report says of the path that ran, and of faults that share a cause. */
class ExecutedWitnessTest {
  private static final String LEAK_THEN_RELOCK =
      """
      #include <pthread.h>
      #include <unistd.h>
      pthread_mutex_t log_lock, stats_lock;
      int verbose, lines;
      static void append(int fd) {
          pthread_mutex_lock(&log_lock); /*leak*/
          if (verbose) { pthread_mutex_lock(&stats_lock); lines++; pthread_mutex_unlock(&stats_lock); }
          if (write(fd, "x", 1) < 0)
              return;
          pthread_mutex_unlock(&log_lock);
      }
      int main(int argc, char **argv) {
          verbose = argc > 1;
          append(1);
          pthread_mutex_lock(&log_lock); /*relock*/
          pthread_mutex_unlock(&log_lock);
      }
      """;

  @TempDir Path folder;
  private Project project;

  @BeforeEach
  void writeALeak() throws IOException {
    project = new Project(folder.toRealPath());
    project.write("a.c", LEAK_THEN_RELOCK);
  }

  @Test
  void aWitnessNamesTheFailedCallAndNoBranchAboutAnotherLock() {
    assertThat(project.check("a.c").out())
        .contains("when `write()` fails")
        .doesNotContain("verbose");
  }

  @Test
  void whatFollowsFromALeakIsListedUnderItInEveryFormat() throws IOException {
    assertThat(project.check("a.c").out())
        .contains("[lock-leak]", "also at a.c:15", "[double-lock]", "1 finding.");
    assertThat(Sarif.results(project.check("a.c --format sarif").out()))
        .singleElement()
        .satisfies(
            result ->
                assertThat(result.get("relatedLocations").findValuesAsText("ruleId"))
                    .containsExactly("double-lock"));
    project.check("a.c --format html=report.html");
    assertThat(Files.readString(folder.resolve("report.html"))).contains("line 15: ");
  }

  @Test
  void aListedFaultIsSuppressedByItself() throws IOException {
    project.write("a.c", LEAK_THEN_RELOCK.replace("/*relock*/", "// unknot: ignore[double-lock]"));
    assertThat(project.check("a.c").out())
        .contains("[lock-leak]")
        .doesNotContain("[double-lock]", "matches no finding");

    project.write("a.c", LEAK_THEN_RELOCK.replace("/*leak*/", "// unknot: ignore[lock-leak]"));
    assertThat(project.check("a.c").out())
        .contains("[double-lock]", "1 finding.")
        .doesNotContain("[lock-leak]");
  }

  @Test
  void aBaselineKnowsTheListedFaultsAndNoOthers() throws IOException {
    project.check("a.c -o both.sarif");
    assertThat(project.check("a.c --baseline both.sarif --rules double-lock").out())
        .startsWith("No new findings.");

    project.check("a.c --rules lock-leak -o leak.sarif");
    assertThat(project.check("a.c --baseline leak.sarif").out())
        .contains("[double-lock]", "1 new finding.");
  }

  @Test
  void aResultRowRulesOutOnlyTheValuesThatItLeavesOut() throws IOException {
    project.write(
        "b.c",
        """
        #include <pthread.h>
        pthread_mutex_t lock;
        int probe(void);
        void visit(void) {
            pthread_mutex_lock(&lock);
            if (probe() == 2) return;
            pthread_mutex_unlock(&lock);
        }
        """);
    String row = "version = 1\n[[result]]\nname = 'probe'\nvalues = ";
    project.write("unknot.toml", row + "[0, 1]");
    assertThat(project.check("b.c --confidence low").out()).startsWith("No findings.");
    project.write("unknot.toml", row + "[0, 2]");
    assertThat(project.check("b.c").out()).contains("[lock-leak]");
  }

  @Test
  void aWitnessShowsTheCalleeThatKeepsOrSkipsTheLock() throws IOException {
    project.write(
        "a.c",
        """
      #include <pthread.h>
      #include <stdlib.h>
      pthread_mutex_t kept, skipped;
      void finish(int code) {
          if (code == 7)
              return;
          pthread_mutex_unlock(&kept);
      }
      void begin(int mode) {
          if (mode != 3)
              pthread_mutex_lock(&skipped);
      }
      void *work(void *unused) {
          pthread_mutex_lock(&kept);
          finish(rand());
          begin(rand());
          pthread_mutex_unlock(&skipped);
          return unused;
      }
      int main(void) { pthread_t t; pthread_create(&t, 0, work, 0); return pthread_join(t, 0); }
      """);
    assertThat(project.check("a.c").out())
        .containsPattern("keeps +kept +a.c:5 +in finish, called at a.c:15, when `code == 7`")
        .containsPattern("skips +skipped +a.c:10 +in begin, called at a.c:16, when `mode == 3`");
  }

  @Test
  void aCycleIsShownOnTheLibrarysOwnThreadAndKeepsItsFingerprint() throws IOException {
    String clients =
        """
      #include <pthread.h>
      static pthread_mutex_t one, two;
      #define BOTH(a, b) pthread_mutex_lock(&a); pthread_mutex_lock(&b); \\
          pthread_mutex_unlock(&b); pthread_mutex_unlock(&a);
      void forwards(void) { BOTH(one, two) }
      void backwards(void) { BOTH(two, one) }
      """;
    project.write("a.c", clients);
    project.check("a.c --format sarif=base.sarif");
    project.write(
        "a.c",
        clients
            + """
      static void tick(void) { BOTH(two, one) }
      static void *timer(void *unused) { tick(); return unused; }
      void start(void) { pthread_t t; pthread_create(&t, 0, timer, 0); }
      """);
    assertThat(project.check("a.c").out())
        .contains("thread timer", "thread forwards")
        .doesNotContain("thread backwards");
    assertThat(project.check("a.c --baseline base.sarif").out())
        .doesNotContain("[lock-order-cycle]");
  }
}
