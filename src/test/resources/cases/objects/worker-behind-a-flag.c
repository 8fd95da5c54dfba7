// Faulty: stopping clears the flag without a join, so a second worker can meet the first.
#include <pthread.h>

static pthread_mutex_t setup = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t one = PTHREAD_MUTEX_INITIALIZER, two = PTHREAD_MUTEX_INITIALIZER;
static int started, paused;

static void both(pthread_mutex_t *first, pthread_mutex_t *second) {
  pthread_mutex_lock(first);
  pthread_mutex_lock(second); // expect: lock-order-cycle
  pthread_mutex_unlock(second);
  pthread_mutex_unlock(first);
}

static void *work(void *unused) {
  both(&one, &two);
  both(&two, &one);
  return unused;
}

static void ensure_started(void) {
  pthread_t thread;
  pthread_mutex_lock(&setup);
  if (!started) {
    started = 1;
    pthread_create(&thread, 0, work, 0);
  }
  pthread_mutex_unlock(&setup);
}

void submit(void) { ensure_started(); }
void flush(void) { ensure_started(); }
void stop(void) { started = 0; }
