package dev.unknot.report.guide;

import java.util.List;

/** The guides to the rules about shared data. */
final class DataGuides {
  private DataGuides() {}

  static RuleGuide dataRace() {
    return new RuleGuide(
        "Concurrent accesses, one a write, share no lock.",
        """
        Two threads can touch the same bytes at the same time, at least one of them writes, and
        no lock, spawn, join or signal orders the two. Updates can be lost, and in C and C++ the
        behaviour is undefined. This rule is off unless --rules names it.""",
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        int served;

        void *worker(void *arg) {
            pthread_mutex_lock(&lock);
            served++;
            pthread_mutex_unlock(&lock);
            return arg;
        }

        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, worker, NULL);
            served++;  /* without the lock */
            return pthread_join(thread, NULL);
        }
        """,
        List.of(
            "Hold the lock that guards the data elsewhere, for writing if this access writes.",
            "Make a lone counter or flag atomic.",
            "Give each thread its own copy, and combine them after the join."));
  }

  static RuleGuide atomicityViolation() {
    return new RuleGuide(
        "Calls made under one lock elsewhere are made here without it.",
        """
        Two calls touch the same shared state, and some place holds a lock from the first to the
        second. Here another thread can come between them, so the second acts on what is no
        longer true, although each call may be safe by itself. This rule is off unless --rules
        names it.""",
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        _Atomic int seats = 1;

        int is_free(void) { return seats > 0; }
        void book(void) { seats--; }

        void *agent(void *arg) {
            pthread_mutex_lock(&lock);
            if (is_free())
                book();
            pthread_mutex_unlock(&lock);
            return arg;
        }

        int main(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, agent, NULL);
            if (is_free())  /* agent can book it now */
                book();
            return pthread_join(thread, NULL);
        }
        """,
        List.of(
            "Hold the same lock from before the first call until after the second.",
            "Offer one function that does both steps.",
            "If the calls need not go together, reject the contract in unknot.toml."));
  }
}
