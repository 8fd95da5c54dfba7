// Faulty: the loader detaches its prefetcher, which can still run when main takes the locks in reverse.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t cache_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t file_lock = PTHREAD_MUTEX_INITIALIZER;
static int blocks;

static void *prefetcher(void *arg)
{
    pthread_mutex_lock(&file_lock);
    pthread_mutex_lock(&cache_lock); // expect: lock-order-cycle
    blocks++;
    pthread_mutex_unlock(&cache_lock);
    pthread_mutex_unlock(&file_lock);
    return NULL;
}

static void *loader(void *arg)
{
    pthread_t child;
    if (pthread_create(&child, NULL, prefetcher, NULL) != 0) return NULL;
    puts("loading");
    pthread_detach(child);
    return NULL;
}

static void drop_cache(void)
{
    pthread_mutex_lock(&cache_lock);
    pthread_mutex_lock(&file_lock); // expect: lock-order-cycle
    blocks = 0;
    pthread_mutex_unlock(&file_lock);
    pthread_mutex_unlock(&cache_lock);
}

int main(void)
{
    pthread_t t;
    pthread_create(&t, NULL, loader, NULL);
    pthread_join(t, NULL);
    drop_cache();
    return 0;
}
