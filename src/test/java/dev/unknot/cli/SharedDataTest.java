package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The views of shared data, queues and contracts, and their part of the configuration. */
class SharedDataTest {
  private static final String PROGRAM =
"""
#include <fcntl.h>
#include <mqueue.h>
#include <pthread.h>
#include <sys/msg.h>
#include <unistd.h>
struct note { long type; int value; };
static mqd_t jobs;
static int results;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int limit, done, seen, table[8];
static int has(int key) { return table[key % 8]; }
static void put(int key) { table[key % 8] = 1; }
static void *worker(void *arg) {
    int job;
    mq_receive(jobs, (char *)&job, sizeof job, 0);
    pthread_mutex_lock(&lock);
    if (!has(job))
        put(job);
    done += limit;
    seen++;
    usleep(10);
    pthread_mutex_unlock(&lock);
    struct note note = {7, 0};
    msgsnd(results, &note, sizeof(int), 0);
    return arg;
}
int main(int argc, char **argv) {
    pthread_t thread;
    limit = argc;
    jobs = mq_open("/jobs", O_RDWR | O_CREAT, 0600, 0);
    results = msgget(42, IPC_CREAT);
    pthread_create(&thread, 0, worker, 0);
    int job = 3;
    mq_send(jobs, (char *)&job, sizeof job, 0);
    mq_send(jobs, "stop", 5, 0);
    seen = 0;
    pthread_mutex_lock(&lock);
    for (int i = 0; i < argc; i++)
        done--;
    pthread_mutex_unlock(&lock);
    struct note note;
    msgrcv(results, &note, sizeof(int), 0, 0);
    return pthread_join(thread, 0);
}
""";

  private static final String SEATS =
      """
      #include <pthread.h>
      pthread_mutex_t lock;
      _Atomic int seats;
      int is_free(void) { return seats > 0; }
      void book(void) { seats--; }
      void *agent(void *arg) {
          LOCK(&lock);
          if (is_free()) book();
          UNLOCK(&lock);
          return arg;
      }
      int main(void) {
          pthread_t thread;
          pthread_create(&thread, 0, agent, 0);
          if (is_free()) book();
          return pthread_join(thread, 0);
      }
      """;
  private static final String LOCKED =
      " -- -DLOCK=pthread_mutex_lock -DUNLOCK=pthread_mutex_unlock";
  private static final String UNLOCKED = " -- -DLOCK= -DUNLOCK=";
  private static final String CONTRACT = "[[contract]]\ncalls = [\"is_free\", \"book\"]\n";

  @TempDir Path folder;

  private Run run(String program, String config, String commandLine) throws IOException {
    Files.writeString(folder.resolve("p.c"), program);
    Files.writeString(folder.resolve("unknot.toml"), "version = 1\n" + config);
    return Run.in(folder, commandLine);
  }

  @Test
  void sharedSaysWhoUsesALocationUnderWhichLocks() throws IOException {
    assertThat(run(PROGRAM, "", "inspect shared p.c").out())
        .contains(
            """
            done
              written by       main at p.c:39, worker at p.c:19
              read by          main at p.c:39, worker at p.c:19
              always under     lock
            """,
            """
            seen
              written by       main at p.c:36, worker at p.c:20
              read by          worker at p.c:20
              always under     no lock
              sometimes under  lock
            """,
            """
            limit
              read by          worker at p.c:19
              always under     lock
              before threads   p.c:29
            """)
        .doesNotContain("table", "note");
  }

  @Test
  void queuesHaveTheirUsersAndConstantMessages() throws IOException {
    assertThat(run(PROGRAM, "", "inspect queues p.c").out())
        .isEqualTo(
            """
        /jobs
          opened by        main at p.c:30
          sent to by       main at p.c:34: 3
          sent to by       main at p.c:35: "stop"
          received by      worker at p.c:15
        key 42
          opened by        main at p.c:31
          sent to by       worker at p.c:24: {type = 7, value = 0}
          received by      main at p.c:42
        """);
  }

  @Test
  void aQueueOfOnesOwnCanBeDescribed() throws IOException {
    String program =
        """
        #include <pthread.h>
        void *box_new(void); void box_put(void *, int); int box_get(void *);
        void *box;
        void *reader(void *arg) { box_get(box); return arg; }
        int main(void) {
            pthread_t thread;
            box = box_new();
            pthread_create(&thread, 0, reader, 0);
            box_put(box, 5);
        }
        """;
    String config =
        """
        [[function]]
        name = "box_new"
        role = "queue-open"
        [[function]]
        name = "box_put"
        role = "queue-send"
        value = 1
        [[function]]
        name = "box_get"
        role = "queue-receive"
        """;
    JsonNode queues =
        new ObjectMapper()
            .readTree(run(program, config, "inspect queues --format json p.c").out())
            .get("queues");
    assertThat(queues).hasSize(1);
    assertThat(queues.at("/0/creators/0/at/line").asInt()).isEqualTo(7);
    assertThat(queues.at("/0/senders/0/values/0").asText()).isEqualTo("5");
    assertThat(queues.at("/0/receivers/0/thread").asText()).isEqualTo("reader");
  }

  @Test
  void theRulesAreOffByDefault() throws IOException {
    assertThat(run(PROGRAM, "", "check p.c").status()).isZero();
    assertThat(run(PROGRAM, "", "check --rules all p.c").out())
        .contains("p.c:36:10: error: data race on `seen`, which `lock` guards elsewhere");
  }

  @Test
  void anInferredContractIsListedAndCanBeRejected() throws IOException {
    assertThat(run(SEATS, "", "inspect contracts p.c" + LOCKED).out())
        .contains("is_free, then book", "implied at       p.c:8");
    assertThat(run(SEATS, "", "check --rules all p.c" + LOCKED).out())
        .contains("as they are in agent [atomicity-violation]");
    assertThat(run(SEATS, CONTRACT + "reject = true", "check --rules all p.c" + LOCKED).status())
        .isZero();
  }

  @Test
  void aContractCanBeDeclaredWhereNoPlaceImpliesIt() throws IOException {
    assertThat(run(SEATS, "", "check --rules all p.c" + UNLOCKED).status()).isZero();
    assertThat(run(SEATS, CONTRACT, "check --rules all p.c" + UNLOCKED).out())
        .contains("as the configuration asks [atomicity-violation]");
    run(SEATS, "[[contract]]\ncalls = [\"book\"]", "check p.c")
        .assertRefused("unknot.toml:3: error: a contract has two calls, not 1");
  }
}
