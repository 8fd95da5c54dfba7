package dev.unknot.tools.benchmark.generator;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Writes a C server of a given size with one deadlock. A seed gives the same text everywhere. */
public final class Generator {
  /** Below this, the fixed parts would make up the program. */
  public static final int MIN_LINES = 1_000;

  /** The sources are held in memory. */
  public static final int MAX_LINES = 10_000_000;

  private static final int FILE_LINES = 3_000;

  /** About what the planted deadlock adds. */
  private static final int PLANTED_LINES = 125;

  private static final String HEADER =
      """
      #include <pthread.h>
      #include <stdio.h>
      #include <stdlib.h>
      #include <string.h>

      #define HISTORY 8

      struct buffer {
          long *values;
          size_t size;
      };

      void buffer_put(struct buffer *buffer, long value);
      void *core_allocate(size_t size);
      void core_lock(pthread_mutex_t *lock);
      void core_unlock(pthread_mutex_t *lock);
      void core_log(const char *message, long value);
      void core_defer(void (*run)(void *), void *argument);
      """;

  /** Its locks come last in the order: nothing is taken under them. */
  private static final String CORE =
      """
      #include "core.h"

      struct job {
          struct job *next;
          void (*run)(void *);
          void *argument;
      };

      static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;
      static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
      static pthread_cond_t queue_filled = PTHREAD_COND_INITIALIZER;
      static struct job *queue;

      void *core_allocate(size_t size)
      {
          return calloc(1, size);
      }

      void buffer_put(struct buffer *buffer, long value)
      {
          if (!buffer->values)
              buffer->values = core_allocate(HISTORY * sizeof value);
          if (buffer->values)
              buffer->values[buffer->size++ % HISTORY] = value;
      }

      void core_lock(pthread_mutex_t *lock)
      {
          if (pthread_mutex_lock(lock) != 0)
              abort();
      }

      void core_unlock(pthread_mutex_t *lock)
      {
          pthread_mutex_unlock(lock);
      }

      void core_log(const char *message, long value)
      {
          core_lock(&log_lock);
          fprintf(stderr, "%s: %ld\\n", message, value);
          core_unlock(&log_lock);
      }

      void core_defer(void (*run)(void *), void *argument)
      {
          struct job *job = core_allocate(sizeof *job);

          if (!job)
              return;
          job->run = run;
          job->argument = argument;
          core_lock(&queue_lock);
          job->next = queue;
          queue = job;
          pthread_cond_signal(&queue_filled);
          core_unlock(&queue_lock);
      }

      static void *run_jobs(void *unused)
      {
          for (;;) {
              struct job *job;

              core_lock(&queue_lock);
              while (!queue)
                  pthread_cond_wait(&queue_filled, &queue_lock);
              job = queue;
              queue = job->next;
              core_unlock(&queue_lock);
              job->run(job->argument);
              free(job);
          }
      }

      static void *serve(void *unused)
      {
          for (;;)
              part0_serve(rand());
      }

      static void *flush(void *unused)
      {
          for (;;)
              flush_0(rand());
      }

      static void *reload(void *unused)
      {
          for (;;)
              reload_0(rand());
      }

      int main(void)
      {
          pthread_t workers[4], runner, flusher, reloader;

          for (int i = 0; i < 4; i++)
              pthread_create(&workers[i], NULL, serve, NULL);
          pthread_create(&runner, NULL, run_jobs, NULL);
          pthread_create(&flusher, NULL, flush, NULL);
          pthread_create(&reloader, NULL, reload, NULL);
          return pthread_join(runner, NULL);
      }
      """;

  private Generator() {}

  /** The text of each file by its name, with about that many non-blank lines in all. */
  public static Map<String, String> program(int lines, long seed) {
    Random random = new Random(seed);
    int count = (lines + FILE_LINES - 1) / FILE_LINES;
    Code header = new Code("");
    header.add(HEADER);
    for (int i = 0; i < count; i++) {
      header.add("long $1_serve(long request);", Subsystem.name(i));
    }
    int left = lines - header.lines() - Code.nonBlankLines(CORE) - PLANTED_LINES;
    List<Code> files = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      files.add(Subsystem.write(i, count, left / (count - i), random));
      left -= files.get(i).lines();
    }
    PlantedDeadlock.plant(header, files);

    Map<String, String> sources = new LinkedHashMap<>();
    sources.put("core.h", header.toString());
    sources.put("core.c", CORE);
    for (int i = 0; i < count; i++) {
      sources.put(Subsystem.name(i) + ".c", files.get(i).toString());
    }
    return sources;
  }
}
