// Faulty: five stages each hold one buffer and wait for the next, and the last wraps round to the first.
#include <pthread.h>

static pthread_mutex_t raw = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t parsed = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t checked = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t packed = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t spare = PTHREAD_MUTEX_INITIALIZER;
static int moved[5];

static void pass(pthread_mutex_t *held, pthread_mutex_t *next, int stage)
{
    pthread_mutex_lock(held);
    pthread_mutex_lock(next); // expect: lock-order-cycle
    moved[stage]++;
    pthread_mutex_unlock(next);
    pthread_mutex_unlock(held);
}

static void *parse(void *arg)
{
    pass(&raw, &parsed, 0);
    return NULL;
}

static void *check(void *arg)
{
    pass(&parsed, &checked, 1);
    return NULL;
}

static void *pack(void *arg)
{
    pass(&checked, &packed, 2);
    return NULL;
}

static void *ship(void *arg)
{
    pass(&packed, &spare, 3);
    return NULL;
}

static void *recycle(void *arg)
{
    pass(&spare, &raw, 4);
    return NULL;
}

int main(void)
{
    pthread_t threads[5];
    pthread_create(&threads[0], NULL, parse, NULL);
    pthread_create(&threads[1], NULL, check, NULL);
    pthread_create(&threads[2], NULL, pack, NULL);
    pthread_create(&threads[3], NULL, ship, NULL);
    pthread_create(&threads[4], NULL, recycle, NULL);
    for (int i = 0; i < 5; i++) pthread_join(threads[i], NULL);
    return 0;
}
