// Safe: the loader joins its prefetcher, so joining the loader ends both.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t cache_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t file_lock = PTHREAD_MUTEX_INITIALIZER;
static int blocks;

static void *prefetcher(void *arg)
{
    pthread_mutex_lock(&file_lock);
    pthread_mutex_lock(&cache_lock);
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
    pthread_join(child, NULL);
    return NULL;
}

static void drop_cache(void)
{
    pthread_mutex_lock(&cache_lock);
    pthread_mutex_lock(&file_lock);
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
