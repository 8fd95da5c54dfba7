// Faulty: the exported ring_push calls the exported, locking ring_count while it holds the ring's lock.
#include <pthread.h>
#include <unistd.h>

struct ring {
    pthread_mutex_t lock;
    int head, tail, slots[8];
};

int ring_count_locked(struct ring *r)
{
    return r->head - r->tail;
}

int ring_count(struct ring *r)
{
    pthread_mutex_lock(&r->lock); // expect: double-lock
    int n = ring_count_locked(r);
    pthread_mutex_unlock(&r->lock);
    return n;
}

static void back_off_locked(struct ring *r)
{
    pthread_mutex_unlock(&r->lock);
    usleep(100);
    pthread_mutex_lock(&r->lock);
}

void ring_push(struct ring *r, int value)
{
    pthread_mutex_lock(&r->lock);
    while (ring_count(r) == 8) back_off_locked(r);
    r->slots[r->head++ % 8] = value;
    pthread_mutex_unlock(&r->lock);
}

void ring_drop(struct ring *r)
{
    pthread_mutex_lock(&r->lock);
    if (ring_count_locked(r) > 0) r->tail++;
    pthread_mutex_unlock(&r->lock);
}
