package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The views of {@code unknot inspect}. Scripts rely on the names of their JSON fields. */
class InspectTest {
  private static final String PROGRAM =
      """
      #include <pthread.h>
      pthread_mutex_t gate, a, b, c;
      void swap(int keep) {
          pthread_mutex_unlock(&gate);
          pthread_mutex_lock(&c);
          if (!keep)
              pthread_mutex_unlock(&c);
      }
      static void both(pthread_mutex_t *first, pthread_mutex_t *second) {
          pthread_mutex_lock(first);
          pthread_mutex_lock(second);
          pthread_mutex_unlock(second);
          pthread_mutex_unlock(first);
      }
      void *worker(void *arg) {
          pthread_mutex_lock(&gate);
          both(&a, &b);
          pthread_mutex_unlock(&gate);
          return arg;
      }
      int main(int argc, char **argv) {
          pthread_t threads[2];
          for (int i = 0; i < 2; i++)
              pthread_create(&threads[i], 0, worker, 0);
          pthread_mutex_lock(&gate);
          both(&b, &a);
          swap(argc);
          return 0;
      }
      """;

  @TempDir Path folder;

  private Run inspect(String program, String arguments) throws IOException {
    Files.writeString(folder.resolve("p.c"), program);
    return Run.in(folder, "inspect " + arguments + " p.c");
  }

  private JsonNode json(String program, String view) throws IOException {
    return new ObjectMapper().readTree(inspect(program, view + " --format json").out());
  }

  @Test
  void threadsFormATreeWithTheirLocks() throws IOException {
    assertThat(inspect(PROGRAM, "threads"))
        .isEqualTo(
            new Run(
                0,
                "main\n  | takes a, b, c, gate\n  worker (many), started at p.c:24\n    | takes a, b, gate\n",
                ""));
    assertThat(json(PROGRAM, "threads").at("/threads/1").fieldNames())
        .toIterable()
        .containsExactly(
            "id", "name", "origin", "parent", "startedAt", "joinedAt", "many", "locks", "flow");
  }

  @Test
  void locksComeInOrderAndCyclesWithTheirVerdict() throws IOException {
    assertThat(inspect(PROGRAM, "locks").out())
        .contains(
            "1  gate\n     then a: held at p.c:25, taken at p.c:26 (2 places)",
            "2  a\n",
            "cycle a -> b -> a\n  ruled out: both threads hold `gate`");
    assertThat(inspect(PROGRAM, "locks --cycle a,c").out())
        .contains("no code waits for `c` while it holds `a`");
    assertThat(
            inspect(
                    PROGRAM.replace("(&gate);\n    both(&a", "(&c);\n    both(&a"),
                    "locks --cycle b,a")
                .out())
        .contains("possible, at high confidence");
    inspect(PROGRAM, "locks --cycle a,gaet").assertRefused("did you mean `gate`?");
    JsonNode order = json(PROGRAM, "locks");
    assertThat(order.at("/locks/0").fieldNames())
        .toIterable()
        .containsExactly("name", "level", "kinds");
    assertThat(order.at("/edges/0").fieldNames())
        .toIterable()
        .containsExactly("from", "to", "places", "certain", "heldAt", "takenAt");
    assertThat(order.at("/cycles/0").fieldNames())
        .toIterable()
        .containsExactly("locks", "confidence", "reason");
  }

  @Test
  void aSummarySaysWhatIsExpectedTakenReleasedAndKept() throws IOException {
    assertThat(inspect(PROGRAM, "summary=swap").out())
        .contains(
            "expects      gate",
            "called with  gate",
            "takes        c at p.c:5",
            "releases     gate, when keep == 0",
            "leaves held  c, when keep != 0");
    assertThat(json(PROGRAM, "summary=swap").at("/functions/0").fieldNames())
        .toIterable()
        .containsExactly(
            "name", "at", "expects", "calledWith", "takes", "waitsOn", "nests", "exits", "flow");
    inspect(PROGRAM, "summary=swop").assertRefused("did you mean `swap`?");
  }

  @Test
  void aSharedPointerRunsOnlyTheDestructorOfItsOwnType() throws IOException {
    Files.writeString(
        folder.resolve("p.cpp"),
        """
        #include <memory>
        #include <mutex>
        std::mutex ledger;
        struct Entry { int value; };
        struct Account { ~Account() { std::lock_guard<std::mutex> guard(ledger); } };
        std::shared_ptr<Entry> entry() { return std::make_shared<Entry>(); }
        std::shared_ptr<Account> account() { return std::make_shared<Account>(); }
        void drop_entry(std::shared_ptr<Entry> &one) { one = nullptr; }
        void drop_account(std::shared_ptr<Account> &one) { one = nullptr; }
        """);
    assertThat(Run.in(folder, "inspect summary=drop_entry p.cpp").out())
        .contains("does nothing with locks");
    assertThat(Run.in(folder, "inspect summary=drop_account p.cpp").out())
        .contains("takes        ledger");
  }

  @Test
  void aFunctionsGraphKeepsOnlyTheBranchesThatDecide() throws IOException {
    String program =
        """
        #include <pthread.h>
        pthread_mutex_t m;
        int main(int argc, char **argv) {
            int sum = 0;
            for (int i = 0; i < 9; i++)
                if (argv[i]) sum++; else if (i > 5) break;
            if (argc > 3)
                pthread_mutex_lock(&m);
            return sum;
        }
        """;
    JsonNode flow = json(program, "summary=main").at("/functions/0/flow");
    assertThat(flow.get("nodes").findValuesAsText("label"))
        .containsExactly("main", "argc > 3 ?", "lock m", "return");
    assertThat(flow.get("edges").findValuesAsText("label")).containsExactly("", "yes", "no", "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"threads", "summary=swap"})
  void graphvizReadsHostileNamesAsText(String view) throws IOException {
    inspect(
        "#line 1 \"a\\\"]; x -> y [\\\\N&lt;\\033.c\"\n" + PROGRAM,
        view + " --format dot -o view.dot");
    assertThat(new Project(folder).shell("dot -Tsvg view.dot"))
        .contains("a&quot;]; x &#45;&gt; y [\\N&amp;lt;\\x1b.c")
        .doesNotContain("\033");
  }
}
