// Faulty: two mutexes from one allocator wrapper are taken in opposite orders.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t *names_lock, *values_lock;
static int count;

static void *xmalloc(size_t size)
{
    void *p = malloc(size);
    if (!p) abort();
    return p;
}

static pthread_mutex_t *mutex_new(void)
{
    pthread_mutex_t *m = xmalloc(sizeof *m);
    pthread_mutex_init(m, NULL);
    return m;
}

static void *define(void *arg)
{
    pthread_mutex_lock(names_lock);
    pthread_mutex_lock(values_lock); // expect: lock-order-cycle
    count++;
    pthread_mutex_unlock(values_lock);
    pthread_mutex_unlock(names_lock);
    return NULL;
}

static void *undefine(void *arg)
{
    pthread_mutex_lock(values_lock);
    pthread_mutex_lock(names_lock); // expect: lock-order-cycle
    count--;
    pthread_mutex_unlock(names_lock);
    pthread_mutex_unlock(values_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    names_lock = mutex_new();
    values_lock = mutex_new();
    pthread_create(&threads[0], NULL, define, NULL);
    pthread_create(&threads[1], NULL, undefine, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
