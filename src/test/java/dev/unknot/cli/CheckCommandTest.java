package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.evidence.Assumption;
import dev.unknot.harness.Sarif;
import dev.unknot.model.Spelling;
import dev.unknot.report.guide.RuleGuide;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The options of {@code check}, from a source file to the exit status. */
class CheckCommandTest {
  @TempDir Path folder;

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  private void writeExample(String name, Rule rule) throws IOException {
    write(name, "#include <pthread.h>\n" + RuleGuide.of(rule).example());
  }

  private Run check(String arguments) {
    return Run.in(folder, "check " + arguments);
  }

  @BeforeEach
  void writeADeadlock() throws IOException {
    writeExample("cycle.c", Rule.LOCK_ORDER_CYCLE);
  }

  @ParameterizedTest
  @EnumSource(Rule.class)
  void eachExampleOfExplainBreaksItsRule(Rule rule) throws IOException {
    assertThat(Run.in(folder, "explain " + rule.id()).out()).contains("int main(", "Usual fixes");
    writeExample("example.c", rule);
    write(
        "unknot.toml",
        rule == Rule.DECLARED_ORDER
            ? "version = 1\n[[order]]\nlocks = ['table', 'row']"
            : "version = 1");
    Run run =
        check(Rule.defaults().contains(rule) ? "example.c" : "example.c --rules " + rule.id());
    assertThat(run.out()).startsWith("example.c:").contains("[" + rule.id() + "]\n", "1 finding.");
    assertThat(run.status()).isEqualTo(1);
  }

  @Test
  void otherRulesOrExitZeroGiveStatusZero() {
    Run filtered = check("cycle.c --rules lock-leak,double-lock");
    assertThat(filtered.out()).startsWith("No findings.");
    assertThat(filtered.status()).isZero();
    assertThat(check("--exit-zero cycle.c")).isEqualTo(new Run(0, check("cycle.c").out(), ""));
  }

  @Test
  void anUnreadableInputLeavesTheOthersChecked() {
    Run run = check("--exit-zero cycle.c gone.bc");
    assertThat(run.err()).startsWith("gone.bc: error: ");
    assertThat(run.out()).contains("[lock-order-cycle]", "incomplete");
    assertThat(run.status()).isEqualTo(3);
    check("gone.bc").assertRefused("gone.bc: error: ");
  }

  @Test
  void aTimeLimitThatPassesMakesTheCheckIncomplete() {
    Run run = check("cycle.c --time-limit 1e-9");
    assertThat(run.out())
        .contains(
            "the time limit passed", "not finished: loading, pointers and calls", "lock-leak");
    assertThat(run.status()).isEqualTo(3);
  }

  @Test
  void theReportReplacesAFileAndLeavesNothingElse() throws IOException {
    write("report.sarif", "old");
    check("gone.bc -o report.sarif");
    assertThat(folder.resolve("report.sarif")).hasContent("old");

    Run run = check("cycle.c --format sarif -o report.sarif --stats --jobs 1");
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).startsWith("1 finding.").contains("  load ", "  report ");
    assertThat(folder.resolve("report.sarif"))
        .hasContent(check("cycle.c --format sarif --jobs 3").out());
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("cycle.c", "report.sarif");
  }

  @Test
  void aReportThatCannotBeWrittenIsAFailure() {
    PrintStream closed = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
    closed.close();
    Run.of(folder, c -> Main.run(new String[] {"check", "cycle.c"}, folder, closed, c.err()))
        .assertRefused("cannot write the report");
  }

  @Test
  void anAtSignIsPartOfTheName() throws IOException {
    Files.move(folder.resolve("cycle.c"), folder.resolve("@cycle.c"));
    write("cycle.c", "--version");
    assertThat(check("@cycle.c").out()).startsWith("@cycle.c:");
  }

  @Test
  void flagsReachTheCompilerAndEntriesAndLibraryAddThreads() throws IOException {
    write(
        "plugin.c",
        """
        #include <pthread.h>
        pthread_mutex_t a, b;
        static void both(pthread_mutex_t *x, pthread_mutex_t *y) {
            pthread_mutex_lock(x); pthread_mutex_lock(y);
            pthread_mutex_unlock(y); pthread_mutex_unlock(x);
        }
        void forward(void) { both(&a, &b); }
        void backward(void) { both(FIRST, &a); }
        int main(void) { return 0; }
        """);
    String flags = " -- -DFIRST=&b";
    assertThat(check("plugin.c" + flags).out()).contains("No findings.");
    assertThat(check("plugin.c --library" + flags).out()).contains("[lock-order-cycle]");
    assertThat(check("plugin.c --entry forward --entry backward" + flags).out())
        .contains("[lock-order-cycle]");
    check("plugin.c --entry backwrad" + flags).assertRefused("did you mean `backward`?");
    check("plugin.c --entry pthread_mutex_lock" + flags).assertRefused("only declared");
  }

  @Test
  void theConfigurationTeachesNewLocks() throws IOException {
    write(
        "own.c",
        """
        void take(int *), give(int *);
        int lock;
        int main(void) { take(&lock); take(&lock); give(&lock); give(&lock); }
        """);
    assertThat(check("own.c").out()).contains("No findings.", "no lock was seen");
    write(
        "unknot.toml",
        "version = 1\nfunction = [{name = 'take', role = 'lock'}, {name = 'give', role = 'unlock'}]");
    assertThat(check("own.c").out()).contains("[double-lock]");
    write("empty.toml", "version = 1");
    assertThat(check("own.c --config empty.toml").out()).contains("No findings.");
  }

  @Test
  void aProgramsOwnThreadsLibraryIsAnalysedAndNotModelled() throws IOException {
    write(
        "own.c",
        """
        #include <pthread.h>
        pthread_mutex_t lock;
        int mtx_trylock(pthread_mutex_t *m) { return pthread_mutex_trylock(m) == 0; }
        int main(void) { if (mtx_trylock(&lock)) pthread_mutex_unlock(&lock); }
        """);
    assertThat(check("own.c --confidence low").out()).startsWith("No findings.");
  }

  @ParameterizedTest
  @EnumSource(Assumption.class)
  void eachAssumptionIsExplained(Assumption assumption) {
    Run run = Run.in(folder, "explain " + assumption.id());
    assertThat(run.out().replace('\n', ' '))
        .contains(
            assumption.sentence(),
            assumption.explanation(),
            Spelling.of(assumption.confidence()) + " confidence");
    assertThat(run.out().lines()).allMatch(line -> line.length() <= 80);
    assertThat(run.status()).isZero();
  }

  @Test
  void aFindingNamesWhatItAssumesInEveryReportAndFromTheCache() throws IOException {
    write(
        "cache.c",
        """
   #include <pthread.h>
   struct cache { char *keys[8]; long size; pthread_mutex_t lock; };
   static pthread_mutex_t log_lock;
   void flush(struct cache *cache) {
     pthread_mutex_lock(&cache->lock); pthread_mutex_lock(&log_lock);
     pthread_mutex_unlock(&log_lock); pthread_mutex_unlock(&cache->lock);
   }
   void dump(struct cache *c) {
     pthread_mutex_lock(&log_lock); pthread_mutex_lock(&c->lock);
     pthread_mutex_unlock(&c->lock); pthread_mutex_unlock(&log_lock);
   }
   """);
    String text = check("cache.c --cache-dir cache").out();
    assertThat(text)
        .contains(
            "  confidence: medium\n",
            "  assumes [exported-call] ",
            "  assumes [same-object] `c->lock` in dump and `cache->lock` in flush are one object\n");
    assertThat(check("cache.c --cache-dir cache").out()).isEqualTo(text);
    assertThat(
            Sarif.results(check("cache.c --format sarif").out())
                .get(0)
                .requiredAt("/properties/assumptions")
                .toString())
        .isEqualTo("[\"exported-call\",\"same-object\"]");
    assertThat(check("cache.c --format html").out()).contains("assumes [same-object]");
    assertThat(check("cycle.c").out()).doesNotContain("assumes");
  }

  @Test
  void statisticsSayWhichRefinementRemovedACycle() {
    Run run = check(Path.of("bitcode-samples/gated.bc").toAbsolutePath() + " --stats --no-cache");
    assertThat(run.err())
        .containsPattern("cycles found +1\n")
        .containsPattern("cycles removed by concurrency +1\n")
        .containsPattern("cycles removed by paths +0\n");
  }
}
