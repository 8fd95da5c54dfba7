// Faulty: the loop that opens the first gates skips the first worker.
#include <pthread.h>
#include <stdlib.h>

struct worker { pthread_mutex_t ready, go; };
static struct worker *workers;
static int count, mode;

static void prepare(void) {
  if (!(mode & 3))
    return;
  for (int i = 0; i < count; i++) {
    pthread_mutex_lock(&workers[i].ready); // expect: lock-leak
    pthread_mutex_lock(&workers[i].go);
  }
  for (int i = 1; i < count; i++)
    pthread_mutex_unlock(&workers[i].ready);
}

static void begin(void) {
  if (!(mode & 1) && !(mode & 2))
    return;
  for (int i = 0; i < count; i++)
    pthread_mutex_unlock(&workers[i].go);
}

static void *control(void *unused) {
  prepare();
  begin();
  return unused;
}

int main(int argc, char **argv) {
  count = argc;
  mode = rand() & 3;
  workers = calloc(count, sizeof *workers);
  pthread_t t;
  pthread_create(&t, 0, control, 0);
  return pthread_join(t, 0);
}
