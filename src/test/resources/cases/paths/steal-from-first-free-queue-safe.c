// Safe: a busy queue is skipped, an empty one is unlocked, and the one that is returned is unlocked by the thief.
#include <errno.h>
#include <pthread.h>
#include <stddef.h>

struct queue { pthread_mutex_t lock; int tasks; };
static struct queue queues[3] = {
    { PTHREAD_MUTEX_INITIALIZER }, { PTHREAD_MUTEX_INITIALIZER }, { PTHREAD_MUTEX_INITIALIZER },
};

static int try_enter(struct queue *q)
{
    return -pthread_mutex_trylock(&q->lock);
}

static struct queue *pick_victim(void)
{
    for (struct queue *q = queues; q < queues + 3; q++) {
        if (try_enter(q) == -EBUSY)
            continue;
        if (q->tasks > 0)
            return q;
        pthread_mutex_unlock(&q->lock);
    }
    return NULL;
}

static void *thief(void *arg)
{
    struct queue *victim = pick_victim();

    if (victim) {
        victim->tasks--;
        pthread_mutex_unlock(&victim->lock);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    queues[argc % 3].tasks = 2;
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, thief, NULL);
    pthread_create(&threads[1], NULL, thief, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
