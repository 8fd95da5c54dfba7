// Safe: a scheduler unlocks its own queue before it steals.
#include <pthread.h>

#define CPUS 3

static struct runqueue {
    pthread_mutex_t lock;
    int id, tasks;
} queues[CPUS];

static int steal(struct runqueue *victim)
{
    pthread_mutex_lock(&victim->lock);
    int taken = victim->tasks / 2;
    victim->tasks -= taken;
    pthread_mutex_unlock(&victim->lock);
    return taken;
}

static void *scheduler(void *arg)
{
    struct runqueue *own = arg;
    for (int round = 0; round < 50; round++) {
        pthread_mutex_lock(&own->lock);
        if (own->tasks == 0) {
            pthread_mutex_unlock(&own->lock);
            int taken = steal(&queues[(own->id + 1) % CPUS]);
            pthread_mutex_lock(&own->lock);
            own->tasks += taken;
        } else {
            own->tasks--;
        }
        pthread_mutex_unlock(&own->lock);
    }
    return NULL;
}

int main(void)
{
    pthread_t t[CPUS];
    for (int i = 0; i < CPUS; i++) {
        pthread_mutex_init(&queues[i].lock, NULL);
        queues[i].id = i;
        queues[i].tasks = 4 * i;
    }
    for (int i = 0; i < CPUS; i++) pthread_create(&t[i], NULL, scheduler, &queues[i]);
    for (int i = 0; i < CPUS; i++) pthread_join(t[i], NULL);
    return 0;
}
