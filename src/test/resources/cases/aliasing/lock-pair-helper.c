// Faulty: lock_pair orders two bodies by mass, which is equal, so opposite collisions lock in opposite orders.
#include <pthread.h>
#include <stdlib.h>

struct body {
    int mass, hits;
    pthread_mutex_t lock;
};
static struct body *bodies;

static void lock_pair(struct body *a, struct body *b)
{
    struct body *first = a->mass <= b->mass ? a : b;
    struct body *second = first == a ? b : a;
    pthread_mutex_lock(&first->lock);
    pthread_mutex_lock(&second->lock); // expect: lock-order-cycle
}

static void collide(struct body *a, struct body *b)
{
    if (a == b) return;
    lock_pair(a, b);
    a->hits++;
    b->hits++;
    pthread_mutex_unlock(&a->lock);
    pthread_mutex_unlock(&b->lock);
}

static void *simulate(void *arg)
{
    for (int i = 0; i < 500; i++) collide(&bodies[rand() % 8], &bodies[rand() % 8]);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    bodies = calloc(8, sizeof *bodies);
    if (!bodies) return 1;
    for (int i = 0; i < 8; i++) {
        bodies[i].mass = 1;
        pthread_mutex_init(&bodies[i].lock, NULL);
    }
    pthread_create(&threads[0], NULL, simulate, NULL);
    pthread_create(&threads[1], NULL, simulate, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
