package dev.unknot.tools.benchmark.generator;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;

/**
 * Writes one file of a generated program: a table of items, and handlers that work on them.
 *
 * <p>It cannot deadlock. The table's lock comes before an item's, no two items are locked at once,
 * and only later subsystems and the core are called.
 */
final class Subsystem {
  private static final String TABLE =
      """
      #include "core.h"

      struct @_item {
          struct @_item *next;
          pthread_mutex_t lock;
          struct buffer buffer;
          const char *name;
          long key;
          long weight;
          long limit;
          long used;
          long flags;
          long history[HISTORY];
      };

      struct @_operation {
          const char *name;
          long (*handle)(struct @_item *, long);
      };

      static pthread_mutex_t @_table_lock = PTHREAD_MUTEX_INITIALIZER;
      static struct @_item *@_table;

      static void
      @_lock(struct @_item *item)
      {
          core_lock(&item->lock);
      }

      static void
      @_unlock(struct @_item *item)
      {
          core_unlock(&item->lock);
      }

      /* Finds the item, or makes it. Items are never freed. */
      static struct @_item *
      @_find(long key)
      {
          struct @_item *item;

          core_lock(&@_table_lock);
          for (item = @_table; item; item = item->next)
          {
              if (item->key == key)
                  goto out;
          }
          item = core_allocate(sizeof *item);
          if (!item)
              goto out;
          pthread_mutex_init(&item->lock, NULL);
          item->name = "@";
          item->key = key;
          item->next = @_table;
          @_table = item;
      out:
          core_unlock(&@_table_lock);
          return item;
      }

      static long
      @_for_each(long (*visit)(struct @_item *, long), long input)
      {
          struct @_item *item;
          long sum = 0;

          pthread_mutex_lock(&@_table_lock);
          for (item = @_table; item; item = item->next)
              sum += visit(item, input);
          pthread_mutex_unlock(&@_table_lock);
          return sum;
      }
      """;

  /** $1 is the name, $2 a computation, and $3 what else happens under the lock. */
  private static final List<String> UPDATES =
      List.of(
          """

          static long
          $1(struct @_item *item, long input)
          {
              long result;

              @_lock(item);
              result = $2(item, input);
              if (result < 0)
                  goto out;
              $3;
          out:
              @_unlock(item);
              return result;
          }
          """,
          """

          static long
          $1(struct @_item *item, long input)
          {
              long result;

              pthread_mutex_lock(&item->lock);
              if (item->used > item->limit)
              {
                  pthread_mutex_unlock(&item->lock);
                  core_log("@ is full", input);
                  return -1;
              }
              result = $2(item, input);
              $3;
              pthread_mutex_unlock(&item->lock);
              return result;
          }
          """,
          """

          static long
          $1(struct @_item *item, long input)
          {
              long result;

              if (pthread_mutex_trylock(&item->lock) != 0)
              {
                  core_log("@ is busy", input);
                  return -1;
              }
              result = $2(item, input);
              $3;
              @_unlock(item);
              return result;
          }
          """);

  /** What follows the last feature, apart from the rows of the table. */
  private static final int CLOSING_LINES = 16;

  private final int index;
  private final int count;
  private final Random random;
  private final Code code;
  private final Computations computations;

  /** Those that no other handler calls. */
  private final Deque<String> handlers = new ArrayDeque<>();

  private Subsystem(int index, int count, Random random) {
    this.index = index;
    this.count = count;
    this.random = random;
    code = new Code(name(index));
    computations = new Computations(code, random);
  }

  static String name(int index) {
    return "part" + index;
  }

  /** The file of one of {@code count} subsystems. The first reaches all the others. */
  static Code write(int index, int count, int lines, Random random) {
    Subsystem subsystem = new Subsystem(index, count, random);
    subsystem.code.add(TABLE);
    int features = 0;
    do {
      subsystem.feature(features++, lines - subsystem.code.lines());
    } while (subsystem.code.lines() + subsystem.handlers.size() + CLOSING_LINES < lines);
    subsystem.entry();
    return subsystem.code;
  }

  /** Some computations, an update that runs them under the item's lock, and a handler above it. */
  private void feature(int number, int linesLeft) {
    String update = "@_update_" + number;
    int size = Math.min(3 + random.nextInt(7), 1 + linesLeft / 50);
    String computation = computations.group(size);
    code.add(UPDATES.get(random.nextInt(UPDATES.size())), update, computation, underLock());

    // The first feature uses the table's iterator, so that no file leaves it dead.
    int style = number == 0 ? 0 : random.nextInt(6);
    if (style == 1) {
      code.add(
          """

          static void
          @_retry_$1(void *item)
          {
              $2(item, $1);
          }
          """,
          number,
          update);
    }
    code.add(
        """

        static long
        @_handle_$1(struct @_item *item, long request)
        {
            long result = $2;

            if (result < 0)
            {
                $3;
                return result;
            }
            return $4;
        }
        """,
        number,
        style == 0 ? "@_for_each(" + update + ", request)" : update + "(item, request)",
        style == 1 ? "core_defer(@_retry_" + number + ", item)" : "core_log(\"@ failed\", result)",
        !handlers.isEmpty() && random.nextBoolean() ? handlers.pop() + "(item, result)" : "result");
    handlers.push("@_handle_" + number);
  }

  private String underLock() {
    int later = count - index - 1;
    return later > 0 && random.nextInt(4) == 0
        ? "result += " + name(index + 1 + random.nextInt(later)) + "_serve(result)"
        : "item->used += result";
  }

  private void entry() {
    code.add("\nstatic const struct @_operation @_operations[] = {");
    handlers.forEach(handler -> code.add("    {\"$1\", $1},", handler));
    code.add(
        """
        };

        long
        @_serve(long request)
        {
            struct @_item *item = @_find(request & 15);
            long result;

            if (!item)
                return -1;
            @_lock(item);
            item->limit++;
            @_unlock(item);
            result = @_operations[(unsigned long)request % $1].handle(item, request);
        """,
        handlers.size());
    for (int child = 2 * index + 1; child <= 2 * index + 2 && child < count; child++) {
      code.add(
          "    if (result % 3 == $1)\n        return $2_serve(result);", child % 3, name(child));
    }
    code.add("    return result;\n}");
  }
}
