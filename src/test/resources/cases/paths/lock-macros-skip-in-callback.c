// Faulty: the "in callback" mark is left set after notifying, so the unlock macro skips and the loop stays locked.
#include <pthread.h>
#include <stdlib.h>

struct loop { pthread_mutex_t *lock; int timers; };
static _Thread_local int in_callback;

#define LOOP_LOCK(l) do { if ((l)->lock && !in_callback) pthread_mutex_lock((l)->lock); } while (0)
#define LOOP_UNLOCK(l) do { if ((l)->lock && !in_callback) pthread_mutex_unlock((l)->lock); } while (0)

static void timer_add(struct loop *l)
{
    LOOP_LOCK(l);
    l->timers++;
    LOOP_UNLOCK(l);
}

static void *run_once(void *arg)
{
    struct loop *l = arg;

    timer_add(l);
    LOOP_LOCK(l); // expect: lock-leak
    if (l->timers > 0) {
        l->timers--;
        in_callback = 1;
        if (rand() % 2)
            timer_add(l);
    }
    LOOP_UNLOCK(l);
    return NULL;
}

int main(int argc, char **argv)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    static struct loop loop;

    if (argc > 1)
        return run_once(&loop) != NULL;
    loop.lock = &mutex;
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, run_once, &loop);
    pthread_create(&threads[1], NULL, run_once, &loop);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
