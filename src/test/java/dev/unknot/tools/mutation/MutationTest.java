package dev.unknot.tools.mutation;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.harness.Batch;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import dev.unknot.ir.Unit;
import dev.unknot.model.Models;
import dev.unknot.tools.mutation.fault.Fault;
import dev.unknot.tools.mutation.fault.Kind;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MutationTest {
  private static final Set<Kind> ALL = EnumSet.allOf(Kind.class);
  private static final Models MODELS = Models.builtIn();

  private static final String WRAPPED =
      """
      #include <pthread.h>
      #include <stdlib.h>
      struct queue { long size; pthread_mutex_t lock; };
      pthread_mutex_t table, tally;
      int count, busy(void);
      static void take(pthread_mutex_t *m) { if (pthread_mutex_lock(m)) abort(); }
      static void give(pthread_mutex_t *m) { pthread_mutex_unlock(m); }
      static void bump(void) { take(&tally); count++; give(&tally); }
      static void push(struct queue *q) {
        take(&q->lock);
        if (busy()) { give(&q->lock); return; }
        bump();
        give(&q->lock);
      }
      static void sweep(void) { take(&table); bump(); give(&table); }
      static void *worker(void *q) { push(q); sweep(); return 0; }
      int main(void) {
        struct queue *q = calloc(1, sizeof *q);
        pthread_t t;
        pthread_create(&t, 0, worker, q);
        push(q);
        pthread_join(t, 0);
      }
      """;

  private static final String HARMLESS =
      """
      #define _GNU_SOURCE
      #include <pthread.h>
      pthread_mutex_t plain, made, fixed = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
      pthread_rwlock_t shared;
      static void make(pthread_mutex_t *m, int reentrant) {
        pthread_mutexattr_t a;
        pthread_mutexattr_init(&a);
        if (reentrant) pthread_mutexattr_settype(&a, PTHREAD_MUTEX_RECURSIVE);
        pthread_mutex_init(m, &a);
      }
      void unreached(void) { pthread_mutex_lock(&plain); pthread_mutex_unlock(&plain); }
      static void disabled(int on) {
        if (on) { pthread_mutex_lock(&plain); pthread_mutex_unlock(&plain); }
      }
      static void tried(void) { if (!pthread_mutex_trylock(&plain)) pthread_mutex_unlock(&plain); }
      static void real(void) {
        pthread_mutex_lock(&plain);
        pthread_mutex_lock(&made); pthread_mutex_unlock(&made);
        pthread_mutex_lock(&fixed); pthread_mutex_unlock(&fixed);
        pthread_rwlock_rdlock(&shared); pthread_rwlock_unlock(&shared);
        pthread_mutex_unlock(&plain);
      }
      int main(void) { make(&plain, 0); make(&made, 1); disabled(0); tried(); real(); }
      """;

  private static final String GUARDED =
      """
      #include <pthread.h>
      struct Guard {
        pthread_mutex_t *held;
        Guard(pthread_mutex_t *m) : held(m) { pthread_mutex_lock(held); }
        ~Guard() { pthread_mutex_unlock(held); }
      };
      struct Bank { pthread_mutex_t books, vault; };
      void work();
      void audit(Bank *b) { Guard one(&b->books); Guard two(&b->vault); work(); }
      int main() { audit(new Bank()); }
      """;

  private static final String COUNTED =
      """
      #include <pthread.h>
      pthread_mutex_t lock;
      int total, loose;
      void add(void) { pthread_mutex_lock(&lock); total++; pthread_mutex_unlock(&lock); }
      void reset(void) { pthread_mutex_lock(&lock); total = 0; pthread_mutex_unlock(&lock); }
      void note(void) { pthread_mutex_lock(&lock); loose++; pthread_mutex_unlock(&lock); }
      void *worker(void *arg) { add(); note(); return arg; }
      int main(void) { pthread_t t; loose = 1; pthread_create(&t, 0, worker, 0); reset(); note(); }
      """;

  private static final String FAULTY =
      """
      #include <pthread.h>
      pthread_mutex_t m;
      int main(void) { pthread_mutex_lock(&m); pthread_mutex_lock(&m); }
      """;

  private static final List<Source> SOURCES =
      List.of(
          Source.c(WRAPPED),
          Source.c(HARMLESS),
          new Source(Source.Language.CPP, GUARDED, List.of()),
          Source.c(COUNTED),
          Source.c(FAULTY));
  private static final Map<String, List<Unit>> PROGRAMS = new HashMap<>();

  @BeforeAll
  static void load(@TempDir Path work) {
    Batch batch = Batch.load(SOURCES, Route.CLANG_19, work);
    for (int i = 0; i < SOURCES.size(); i++) {
      PROGRAMS.put(SOURCES.get(i).text(), List.of(batch.unit(i)));
    }
  }

  private static List<Unit> units(String source) {
    return requireNonNull(PROGRAMS.get(source));
  }

  private static Plan plan(String source, long seed) {
    return new Plan(units(source), MODELS, seed);
  }

  private static List<String> sites(Plan plan, Kind kind) {
    return plan.indices(Set.of(kind), Integer.MAX_VALUE).stream()
        .map(plan::fault)
        .map(fault -> fault.site() + " " + fault.subject())
        .toList();
  }

  @Test
  void sitesAreFoundThroughWrappers() {
    Plan plan = plan(WRAPPED, 1);
    assertThat(sites(plan, Kind.DROP_UNLOCK))
        .containsExactlyInAnyOrder(
            "bump:8 tally (made conditional)",
            "push:11 queue.lock",
            "push:13 queue.lock",
            "sweep:15 table (made conditional)");
    assertThat(sites(plan, Kind.REPEAT_LOCK))
        .containsExactlyInAnyOrder("bump:8 tally", "push:10 queue.lock", "sweep:15 table");
    assertThat(sites(plan, Kind.INVERT_ORDER))
        .containsExactlyInAnyOrder(
            "push:10 queue.lock then tally in bump:8", "sweep:15 table then tally in bump:8");
  }

  @Test
  void onlyASectionAroundDataThatIsAlwaysGuardedIsRemoved() {
    assertThat(sites(plan(COUNTED, 1), Kind.REMOVE_SECTION))
        .containsExactlyInAnyOrder("add:4 lock over total", "reset:5 lock over total");
  }

  @Test
  void aGuardStandsForItsLock() {
    Plan plan = plan(GUARDED, 1);
    assertThat(sites(plan, Kind.INVERT_ORDER))
        .containsExactly("audit:9 Bank.books then Bank.vault in audit:9");
    assertThat(plan.available(Kind.DROP_UNLOCK)).as("none in the exception handler").isEqualTo(2);
  }

  @Test
  void nothingIsPlantedWhereItWouldNotBlock() {
    Plan plan = plan(HARMLESS, 1);
    assertThat(sites(plan, Kind.REPEAT_LOCK)).containsExactly("real:17 plain");
    assertThat(sites(plan, Kind.INVERT_ORDER)).isEmpty();
  }

  @Test
  void theSeedDecidesThePicks() {
    assertThat(sites(plan(WRAPPED, 7), Kind.DROP_UNLOCK))
        .isEqualTo(sites(plan(WRAPPED, 7), Kind.DROP_UNLOCK));
    assertThat(
            IntStream.range(0, 10)
                .mapToObj(seed -> sites(plan(WRAPPED, seed), Kind.DROP_UNLOCK))
                .distinct())
        .hasSizeGreaterThan(1);
  }

  @Test
  void picksAreSpreadOverFunctions() {
    for (int seed = 0; seed < 10; seed++) {
      Plan plan = plan(WRAPPED, seed);
      assertThat(
              plan.indices(Set.of(Kind.DROP_UNLOCK), 3).stream()
                  .map(index -> plan.fault(index).site().function().name()))
          .containsExactlyInAnyOrder("bump", "push", "sweep");
    }
  }

  @Test
  void faultsAreFoundOnlyOncePlanted() {
    for (String source : List.of(WRAPPED, GUARDED, COUNTED)) {
      Plan plan = plan(source, 1);
      Trial trial = new Trial(units(source), MODELS, ALL);
      assertThat(plan.indices(ALL, 10))
          .isNotEmpty()
          .allSatisfy(
              index -> {
                Fault fault = plan.fault(index);
                assertThat(trial.run(fault, plan.mutant(index)).verdict())
                    .as(plan.describe(index))
                    .isEqualTo(Outcome.Verdict.FOUND);
                assertThat(trial.run(fault, units(source)).verdict())
                    .isEqualTo(Outcome.Verdict.MISSED);
              });
    }
  }

  @Test
  void aFindingThatWasThereBeforeDoesNotCount() {
    Fault fault = plan(FAULTY, 1).fault(1);
    assertThat(new Trial(units(WRAPPED), MODELS, ALL).run(fault, units(FAULTY)).verdict())
        .isEqualTo(Outcome.Verdict.FOUND);
    assertThat(new Trial(units(FAULTY), MODELS, ALL).run(fault, units(FAULTY)).verdict())
        .isEqualTo(Outcome.Verdict.MISSED);
  }

  @Test
  void aNewFindingElsewhereDoesNotCount() {
    Plan plan = plan(WRAPPED, 1);
    Outcome outcome = new Trial(units(WRAPPED), MODELS, ALL).run(plan.fault(1), units(FAULTY));
    assertThat(outcome.fresh()).isNotEmpty();
    assertThat(outcome.verdict()).isEqualTo(Outcome.Verdict.MISSED);
  }

  @Test
  void theCommandPrintsOneFaultWithItsFindings(@TempDir Path work) throws IOException {
    String file = Files.writeString(work.resolve("program.c"), WRAPPED).toString();
    StringWriter out = new StringWriter();
    PrintWriter writer = new PrintWriter(out, true);
    assertThat(Mutate.run(writer, writer, "--only", "2", file)).isZero();
    assertThat(out.toString())
        .contains(
            "\tfound", "thread planted_thread", "invert-order: 1 planted of 2 sites, 1 found");
    assertThat(Mutate.run(writer, writer, "--only", "99", file)).isEqualTo(2);
    assertThat(out.toString()).contains("there is no fault 99");
  }
}
