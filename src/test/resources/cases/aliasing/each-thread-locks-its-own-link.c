// Faulty: two threads are started on each link, and take its lock and the pool's in both orders.
#include <pthread.h>
#include <stdlib.h>

struct link { pthread_mutex_t lock; struct link *next; pthread_t thread; };
static pthread_mutex_t pool = PTHREAD_MUTEX_INITIALIZER;
static struct link *links;

static void *serve(void *arg) {
  struct link *l = arg;
  if (rand() % 2) {
    pthread_mutex_lock(&l->lock);
    pthread_mutex_lock(&pool); // expect: lock-order-cycle
  } else {
    pthread_mutex_lock(&pool);
    pthread_mutex_lock(&l->lock);
  }
  pthread_mutex_unlock(&l->lock);
  pthread_mutex_unlock(&pool);
  return NULL;
}

static void add_link(void) {
  struct link *l = calloc(1, sizeof *l);
  l->next = links;
  links = l;
  for (int i = 0; i < 2; i++)
    pthread_create(&l->thread, NULL, serve, l);
}

int main(int argc, char **argv) {
  for (int i = 0; i < argc; i++)
    add_link();
  pthread_exit(NULL);
}
