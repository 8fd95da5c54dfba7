// Deadlocks on one thread: a full cache evicts through a function that takes its lock again.
#include <pthread.h>

struct cache {
    int entries;
    int capacity;
    pthread_mutex_t lock;
};

static void evict(struct cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    cache->entries--;
    pthread_mutex_unlock(&cache->lock);
}

static void insert(struct cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    if (cache->entries == cache->capacity)
        evict(cache);
    cache->entries++;
    pthread_mutex_unlock(&cache->lock);
}

int main(void)
{
    static struct cache pages = {0, 4, PTHREAD_MUTEX_INITIALIZER};

    for (int i = 0; i < 5; i++)
        insert(&pages);
    return 0;
}
