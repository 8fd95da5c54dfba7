package dev.unknot.report.guide;

import dev.unknot.rules.finding.Rule;
import java.util.List;

/**
 * What {@code unknot explain} and SARIF's help say about a rule.
 *
 * @param example a whole C program that breaks the rule, once {@code pthread.h} is included
 */
public record RuleGuide(String summary, String meaning, String example, List<String> fixes) {

  public static RuleGuide of(Rule rule) {
    return switch (rule) {
      case LOCK_ORDER_CYCLE -> lockOrderCycle();
      case DOUBLE_LOCK -> doubleLock();
      case JOIN_DEADLOCK -> joinDeadlock();
      case WAIT_DEADLOCK -> waitDeadlock();
      case LOCK_LEAK -> lockLeak();
      case UNLOCK_UNHELD -> unlockUnheld();
      case DECLARED_ORDER -> declaredOrder();
      case DATA_RACE -> DataGuides.dataRace();
      case ATOMICITY_VIOLATION -> DataGuides.atomicityViolation();
    };
  }

  public String text() {
    String indented = example.indent(4).replace("    \n", "\n");
    return meaning + "\n\nExample:\n\n" + indented + "\nUsual fixes:\n\n" + fixList();
  }

  public String markdown() {
    return meaning
        + "\n\n### Example\n\n```c\n"
        + example
        + "```\n\n### Usual fixes\n\n"
        + fixList();
  }

  private String fixList() {
    return "- " + String.join("\n- ", fixes) + "\n";
  }

  private static RuleGuide lockOrderCycle() {
    return new RuleGuide(
        "Two or more threads each hold a lock that the next waits for.",
        """
        Threads that can run at the same time take the same locks in conflicting
        orders. If each gets its first lock before any gets its second, all of them
        wait for ever. The locks can also be two objects of one type that one function
        is given in either order.""",
        """
        pthread_mutex_t queue = PTHREAD_MUTEX_INITIALIZER;
        pthread_mutex_t disk = PTHREAD_MUTEX_INITIALIZER;

        void *flusher(void *arg) {
            pthread_mutex_lock(&disk);
            pthread_mutex_lock(&queue);  /* main may hold it */
            pthread_mutex_unlock(&queue);
            pthread_mutex_unlock(&disk);
            return arg;
        }

        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, flusher, NULL);
            pthread_mutex_lock(&queue);
            pthread_mutex_lock(&disk);   /* flusher may hold it */
            pthread_mutex_unlock(&disk);
            pthread_mutex_unlock(&queue);
            return pthread_join(thread, NULL);
        }
        """,
        List.of(
            "Choose one order for the locks, and follow it everywhere.",
            "Order two objects of one type by their address or id.",
            "Release the first lock before taking the second, or before calling back.",
            "Take the second lock with a trylock, and release both when that fails."));
  }

  private static RuleGuide doubleLock() {
    return new RuleGuide(
        "A thread blocks on a lock that it holds.",
        """
        A thread takes a lock that it holds already, and that is not recursive, so it
        waits for itself. Asking to write while holding a read lock does the same. An
        error-checking mutex returns EDEADLK instead, which counts unless the code
        handles that and goes on.""",
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        int used;

        int is_full(void) {
            pthread_mutex_lock(&lock);  /* main holds it */
            int full = used == 8;
            pthread_mutex_unlock(&lock);
            return full;
        }

        int main(void) {
            pthread_mutex_lock(&lock);
            if (!is_full())
                used++;
            return pthread_mutex_unlock(&lock);
        }
        """,
        List.of(
            "Split the callee into a part that locks and a part that expects the lock.",
            "Release a read lock before asking to write, and check the data again.",
            "Make the mutex recursive, if the callee can cope with half-done updates."));
  }

  private static RuleGuide joinDeadlock() {
    return new RuleGuide(
        "A thread joins another while holding a lock that the other needs.",
        """
        A thread waits for another to end, and holds a lock that the other takes on
        its way there. The join never returns, so the lock is never released.""",
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        int finished;

        void *worker(void *arg) {
            pthread_mutex_lock(&lock);   /* main may hold it */
            finished++;
            pthread_mutex_unlock(&lock);
            return arg;
        }

        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, worker, NULL);
            pthread_mutex_lock(&lock);
            pthread_join(thread, NULL);  /* worker cannot end */
            return pthread_mutex_unlock(&lock);
        }
        """,
        List.of(
            "Release the lock before the join.",
            "If the lock guards the handle, copy the handle, unlock, and join the copy."));
  }

  private static RuleGuide waitDeadlock() {
    return new RuleGuide(
        "A thread waits to be woken while holding a lock that every waker needs.",
        """
        A thread waits on a condition variable, semaphore or barrier, and holds a lock
        that each thread that could wake it has to take first. A wait on a condition
        releases only the mutex that is passed to it; any other lock stays held.""",
        """
        pthread_mutex_t outer = PTHREAD_MUTEX_INITIALIZER;
        pthread_mutex_t inner = PTHREAD_MUTEX_INITIALIZER;
        pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
        int ready;

        void *loader(void *arg) {
            pthread_mutex_lock(&outer);  /* main sleeps with it */
            pthread_mutex_lock(&inner);
            ready = 1;
            pthread_cond_signal(&changed);
            pthread_mutex_unlock(&inner);
            pthread_mutex_unlock(&outer);
            return arg;
        }

        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, loader, NULL);
            pthread_mutex_lock(&outer);
            pthread_mutex_lock(&inner);
            while (!ready)
                pthread_cond_wait(&changed, &inner);
            pthread_mutex_unlock(&inner);
            pthread_mutex_unlock(&outer);
            return pthread_join(thread, NULL);
        }
        """,
        List.of(
            "Release the other lock before waiting, and take it again afterwards.",
            "Let the waker signal without that lock.",
            "Guard the condition and the data with one mutex, and wait with that."));
  }

  private static RuleGuide lockLeak() {
    return new RuleGuide(
        "A lock stays held on one path, while other paths release it.",
        """
        An error return, an exception or the end of a thread skips an unlock that the
        other paths reach. The next thread to want the lock waits for ever. A function
        that returns with the lock held by design is not reported.""",
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        int stock = 3;

        void sell(int amount) {
            pthread_mutex_lock(&lock);
            if (amount > stock)
                return;  /* the lock stays held */
            stock -= amount;
            pthread_mutex_unlock(&lock);
        }

        int main(int argc, char **argv) {
            sell(argc);
            return 0;
        }
        """,
        List.of(
            "Unlock on the path that was missed, or send all paths through one exit.",
            "In C++, hold the lock with std::lock_guard or std::unique_lock.",
            "Around pthread_exit, release it with pthread_cleanup_push."));
  }

  private static RuleGuide unlockUnheld() {
    return new RuleGuide(
        "A lock that is not held is released.",
        """
        A thread releases a lock that it has released already, never took, or tried to
        take and did not get. For most mutexes that is undefined, and can let two
        threads in at once. A function that releases its caller's lock by design is
        not reported.""",
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        int samples;

        int main(void) {
            if (pthread_mutex_trylock(&lock) == 0)
                samples++;
            pthread_mutex_unlock(&lock);  /* also when the trylock failed */
            return 0;
        }
        """,
        List.of(
            "Unlock only on the path where a try or timed lock succeeded.",
            "Give each exit one unlock, and look for a callee that has unlocked already.",
            "To hand ownership from one thread to another, use a semaphore."));
  }

  private static RuleGuide declaredOrder() {
    return new RuleGuide(
        "A lock is taken against the order that unknot.toml declares.",
        """
        A thread waits for a lock while it holds one that the project's order puts later. No
        other thread need take them the declared way yet, but the first that does can deadlock.
        The example breaks the row [[order]] locks = ["table", "row"].""",
        """
        pthread_mutex_t table = PTHREAD_MUTEX_INITIALIZER;
        pthread_mutex_t row = PTHREAD_MUTEX_INITIALIZER;

        int main(void) {
            pthread_mutex_lock(&row);
            pthread_mutex_lock(&table);  /* declared to come first */
            pthread_mutex_unlock(&table);
            return pthread_mutex_unlock(&row);
        }
        """,
        List.of(
            "Take the outer lock first, or release the inner one before it.",
            "Take the outer lock with a trylock, which is exempt, and back off when that fails."));
  }
}
