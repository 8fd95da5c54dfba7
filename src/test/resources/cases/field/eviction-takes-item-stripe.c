// Faulty: eviction blocks on an item stripe under the LRU lock, and a touch takes the LRU lock under its stripe.
#include <pthread.h>

#define STRIPES 8
static pthread_mutex_t stripes[STRIPES];
static pthread_mutex_t lru_lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned oldest = 3, evicted;

static pthread_mutex_t *stripe_of(unsigned hash)
{
    return &stripes[hash & (STRIPES - 1)];
}

static void lru_bump(unsigned hash)
{
    pthread_mutex_lock(&lru_lock); // expect: lock-order-cycle
    if (oldest == hash) oldest++;
    pthread_mutex_unlock(&lru_lock);
}

static void *toucher(void *arg)
{
    for (unsigned hash = 0; hash < 64; hash++) {
        pthread_mutex_lock(stripe_of(hash));
        lru_bump(hash);
        pthread_mutex_unlock(stripe_of(hash));
    }
    return NULL;
}

static void *evictor(void *arg)
{
    pthread_mutex_lock(&lru_lock);
    for (int tries = 0; tries < 5; tries++) {
        pthread_mutex_t *stripe = stripe_of(oldest + tries);
        pthread_mutex_lock(stripe); // expect: lock-order-cycle
        evicted++;
        pthread_mutex_unlock(stripe);
    }
    pthread_mutex_unlock(&lru_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    for (int i = 0; i < STRIPES; i++) pthread_mutex_init(&stripes[i], NULL);
    pthread_create(&threads[0], NULL, toucher, NULL);
    pthread_create(&threads[1], NULL, evictor, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
