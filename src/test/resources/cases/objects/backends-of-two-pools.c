// The prober and main walk the same pool, and nest a backend's lock and the health lock in opposite orders.
#include <pthread.h>
#include <stdlib.h>

struct backend { pthread_mutex_t lock; struct backend *next; int weight; };
struct pool { struct backend *first; };

static pthread_mutex_t health_lock = PTHREAD_MUTEX_INITIALIZER;
static struct pool active, standby;
static int healthy;

static void pool_add(struct pool *p, int weight)
{
    struct backend *b = malloc(sizeof *b);

    pthread_mutex_init(&b->lock, NULL);
    b->weight = weight;
    b->next = p->first;
    p->first = b;
}

static void *prober(void *arg)
{
    struct pool *p = arg;

    for (struct backend *b = p->first; b; b = b->next) {
        pthread_mutex_lock(&b->lock);
        pthread_mutex_lock(&health_lock); // expect: lock-order-cycle
        healthy += b->weight > 0;
        pthread_mutex_unlock(&health_lock);
        pthread_mutex_unlock(&b->lock);
    }
    return NULL;
}

static void reweigh(struct pool *p)
{
    pthread_mutex_lock(&health_lock);
    for (struct backend *b = p->first; b; b = b->next) {
        pthread_mutex_lock(&b->lock); // expect: lock-order-cycle
        b->weight = healthy + 1;
        pthread_mutex_unlock(&b->lock);
    }
    pthread_mutex_unlock(&health_lock);
}

int main(void)
{
    pthread_t thread;

    for (int i = 0; i < 3; i++) {
        pool_add(&active, 10);
        pool_add(&standby, 1);
    }
    pthread_create(&thread, NULL, prober, &active);
    reweigh(&active);
    pthread_join(thread, NULL);
    return 0;
}
