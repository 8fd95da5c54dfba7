// Stopping does not wait for the pump, so the next one can meet it, and each takes the locks in both orders.
#include <pthread.h>
#include <stdlib.h>

struct well { pthread_mutex_t gate, tank, valve; pthread_t pump; int pumping, level; };

static void *pump(void *arg)
{
    struct well *w = arg;

    pthread_mutex_lock(&w->tank);
    pthread_mutex_lock(&w->valve); // expect: lock-order-cycle
    w->level++;
    pthread_mutex_unlock(&w->valve);
    pthread_mutex_unlock(&w->tank);
    pthread_mutex_lock(&w->valve);
    pthread_mutex_lock(&w->tank); // expect: lock-order-cycle
    w->level--;
    pthread_mutex_unlock(&w->tank);
    pthread_mutex_unlock(&w->valve);
    return NULL;
}

void well_start(struct well *w)
{
    pthread_mutex_lock(&w->gate);
    if (!w->pumping) {
        w->pumping = 1;
        pthread_create(&w->pump, NULL, pump, w);
    }
    pthread_mutex_unlock(&w->gate);
}

void well_stop(struct well *w)
{
    pthread_mutex_lock(&w->gate);
    if (w->pumping)
        pthread_detach(w->pump);
    w->pumping = 0;
    pthread_mutex_unlock(&w->gate);
}
