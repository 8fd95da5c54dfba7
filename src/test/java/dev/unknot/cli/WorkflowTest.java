package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.unknot.harness.Sarif;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Baselines, suppressions, declared orders and options in the configuration. */
class WorkflowTest {
  private static final String INVERSION =
      """
      #include <pthread.h>
      pthread_mutex_t a, b;
      struct row { int n; pthread_mutex_t lock; } *row;
      void forward(void) {
          pthread_mutex_lock(&a);
          pthread_mutex_lock(&b); /*1*/
          pthread_mutex_unlock(&b);
          pthread_mutex_unlock(&a);
      }
      void backward(void) {
          /*2*/
          pthread_mutex_lock(&b);
          pthread_mutex_lock(&a);
          pthread_mutex_unlock(&a);
          pthread_mutex_unlock(&b);
      }
      void touch(void) {
          pthread_mutex_lock(&row->lock);
          pthread_mutex_lock(&b);
          pthread_mutex_unlock(&b);
          pthread_mutex_unlock(&row->lock);
      }
      """;
  private static final String RELOCK =
      "void again(void) { pthread_mutex_lock(&a); pthread_mutex_lock(&a); }\n";

  @TempDir Path parent;
  private Project project;

  @BeforeEach
  void writeADeadlock() throws IOException {
    project = new Project(Files.createDirectories(parent.resolve("first")).toRealPath());
    project.write("src/a.c", INVERSION);
  }

  private Run configured(String rows, String options) throws IOException {
    project.write("unknot.toml", "version = 1\n" + rows);
    return project.check(("src/a.c " + options).strip());
  }

  @Test
  void aBaselineOutlastsMovedLinesAndFolders() throws IOException {
    project.check("src/a.c --format sarif=../old.sarif");
    Project moved = new Project(Files.createDirectories(parent.resolve("second")));
    String shifted = "\n\nint unrelated(int x) { return x + 1; }\n" + INVERSION;
    moved.write("lib/b.c", shifted);
    Run same = moved.check("lib/b.c --baseline ../old.sarif");
    assertThat(same.out()).startsWith("No new findings.").contains("1 still there, 0 fixed");
    assertThat(same.status()).isZero();

    moved.write("lib/b.c", shifted + RELOCK);
    Run worse =
        moved.check("lib/b.c --baseline ../old.sarif --format text --format sarif=new.sarif");
    assertThat(worse.out())
        .contains("[double-lock]", "1 new finding.")
        .doesNotContain(Project.CYCLE);
    assertThat(worse.status()).isEqualTo(1);
    assertThat(Sarif.results(Files.readString(moved.folder().resolve("new.sarif"))))
        .extracting(result -> result.get("baselineState").asText())
        .containsExactly("new");

    moved.write("lib/b.c", shifted.replace("void backward", "static void backward"));
    assertThat(moved.check("lib/b.c --baseline ../old.sarif").out())
        .contains("0 still there, 1 fixed");
    assertThat(moved.check("lib/b.c --baseline ../old.sarif --rules lock-leak").out())
        .contains("0 fixed");
  }

  @Test
  void aBadBaselineIsRefusedAndAGoodOneIsNeverOverwritten() throws IOException {
    project.write("other.sarif", "{\"runs\": []}");
    project.check("src/a.c --baseline other.sarif").assertRefused("no run in it is Unknot's");
    project.check("src/a.c --baseline src/a.c").assertRefused("it is not valid JSON");
    project.check("src/a.c -o old.sarif");
    project.check("src/a.c --baseline old.sarif -o old.sarif").assertRefused("it is also an input");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /*1*/ | // unknot: ignore[lock-order-cycle] by design                | 0 | suppressed by a comment: by design
          /*2*/ | /* unknot: ignore[lock-leak, lock-order-cycle] known */      | 0 | suppressed by a comment: known
          /*1*/ | // unknot: ignore[double-lock] another rule                  | 1 | src/a.c:6: warning: this suppression matches no finding
          /*2*/ | a = a; // unknot: ignore[lock-order-cycle] its own line only | 1 | src/a.c:11: warning: this suppression matches no finding
          /*1*/ | // unknot: ignore[lock-order-cicle] mistyped                 | 1 | did you mean `lock-order-cycle`?
          /*1*/ | // unknot: ignore everything                                 | 1 | names no rule
          /*1*/ | (void)"// unknot: ignore[lock-order-cycle] text";            | 1 | 1 finding.
          """)
  void aCommentSuppressesOnlyItsRuleAndLine(String place, String comment, int status, String said)
      throws IOException {
    project.write("src/a.c", INVERSION.replace(place, comment));
    Run run = project.check("src/a.c --show-suppressed");
    assertThat(run.out()).contains(said);
    assertThat(run.status()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          paths = 'src'                           | 0
          paths = ['**/a.c']                      | 0
          functions = 'back*'                     | 0
          paths = '*.c'                           | 1
          functions = 'touch'                     | 1
          paths = 'src', rules = ['double-lock']  | 1
          """)
  void aFilterSuppressesOrIsPointedOut(String row, int status) throws IOException {
    project.write("unknot.toml", "version = 1\nignore = [{ " + row + " }]");
    Run run = Run.in(project.folder().resolve("src"), "check a.c");
    assertThat(run.out())
        .contains(
            status == 0
                ? "suppressed      1"
                : "unknot.toml:2: warning: this filter matches no finding");
    assertThat(run.status()).isEqualTo(status);
  }

  @Test
  void sarifHasSuppressedResultsOnlyOnRequest() throws IOException {
    String filter = "[[ignore]]\npaths = 'src'\nreason = 'not ours'\n";
    assertThat(Sarif.results(configured(filter, "--format sarif").out())).isEmpty();
    assertThat(Sarif.results(configured(filter, "--format sarif --show-suppressed").out()))
        .extracting(result -> result.at("/suppressions/0/justification").asText())
        .containsExactly("not ours");
  }

  @Test
  void aDeclaredOrderIsCheckedWithoutACycle() throws IOException {
    String rows = "[[order]]\nlocks = ['b', 'middle']\n[[order]]\nlocks = ['middle', 'row.lock']\n";
    Run against = configured(rows, "--rules declared-order");
    assertThat(against.out())
        .startsWith(
            "src/a.c:19:5: error: `b` is taken under `row->lock`, but the declared order puts `b` before `row.lock`")
        .contains("1 finding.", "names `middle`, which the program does not use");
    assertThat(configured("[[order]]\nlocks = ['row::lock', 'b']", "--rules declared-order").out())
        .startsWith("No findings.")
        .doesNotContain("does not use");
  }

  @Test
  void aCycleAgainstTheOrderIsOneFinding() throws IOException {
    assertThat(configured("[[order]]\nlocks = ['a', 'b']", "").out())
        .contains(Project.CYCLE, "note: the declared order puts `a` before `b`", "1 finding.");
  }

  @Test
  void theCommandLineWinsOverTheConfiguration() throws IOException {
    String options =
        "[options]\nrules = ['lock-leak']\nexit-zero = true\nformat = ['gitlab=out.json', 'text']\n";
    assertThat(configured(options, "").out()).startsWith("No findings.");
    assertThat(configured(options, "--rules lock-order-cycle").status()).isZero();
    JsonNode issue =
        new ObjectMapper().readTree(project.folder().resolve("out.json").toFile()).get(0);
    assertThat(issue.get("check_name").asText() + issue.get("location"))
        .isEqualTo("lock-order-cycle{\"lines\":{\"begin\":6},\"path\":\"src/a.c\"}");
    assertThat(configured(options, "--rules lock-order-cycle --exit-zero=false").status())
        .isEqualTo(1);
    assertThat(configured(options, "--format sarif").out()).startsWith("{");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          options = { confidense = 'low' }                         | did you mean `confidence`?
          options = { confidence = 'lo' }                          | did you mean `low`?
          options = { jobs = 0 }                                   | must be 1 or more
          options = { jobs = [1, 2] }                              | it takes one value
          options = 3                                              | must be a table
          ignore = [{ reason = 'x' }]                              | say what to ignore
          ignore = [{ paths = 'a', rules = 'leak' }]               | did you mean `lock-leak`?
          order = [{ locks = 'a' }]                                | two locks or more
          order = [{ locks = ['a', 'b', 'c'] }, { locks = ['c', 'a'] }] | both before and after
          contract = [{ calls = ['a'] }]                           | has two calls
          """)
  void aMistakeGetsItsLine(String row, String message) throws IOException {
    Run run = configured(row, "");
    run.assertRefused(message);
    assertThat(run.err()).startsWith("unknot.toml:2: error: ");
  }
}
