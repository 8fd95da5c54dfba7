// Faulty: the count is of unfinished parts, and the job lives on for a reader that holds its lock.
#include <pthread.h>
#include <stdlib.h>

struct job { pthread_mutex_t lock; int count, done; };
static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;

void job_drop(struct job *j) {
  pthread_mutex_lock(&queue_lock);
  if (__atomic_sub_fetch(&j->count, 1, __ATOMIC_SEQ_CST) == 0) {
    pthread_mutex_lock(&j->lock); // expect: lock-order-cycle
    j->done = 1;
    pthread_mutex_unlock(&j->lock);
  }
  pthread_mutex_unlock(&queue_lock);
}

void job_show(struct job *j) {
  pthread_mutex_lock(&j->lock);
  pthread_mutex_lock(&queue_lock);
  pthread_mutex_unlock(&queue_lock);
  pthread_mutex_unlock(&j->lock);
}
