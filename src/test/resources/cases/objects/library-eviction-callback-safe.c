// The client's eviction callback runs after the cache is unlocked, so it may insert into the same cache.
#include <pthread.h>
#include <stdlib.h>

struct cache;
typedef void (*evict_fn)(struct cache *, void *value);
struct cache { pthread_mutex_t lock; void *slots[32]; evict_fn evicted; };

struct cache *cache_new(evict_fn evicted)
{
    struct cache *c = calloc(1, sizeof *c);

    if (!c)
        return NULL;
    pthread_mutex_init(&c->lock, NULL);
    c->evicted = evicted;
    return c;
}

static void announce(struct cache *c, void *value)
{
    if (value && c->evicted)
        c->evicted(c, value);
}

void cache_insert(struct cache *c, unsigned key, void *value)
{
    void *old;

    pthread_mutex_lock(&c->lock);
    old = c->slots[key % 32];
    c->slots[key % 32] = value;
    pthread_mutex_unlock(&c->lock);
    announce(c, old);
}

void cache_free(struct cache *c)
{
    pthread_mutex_destroy(&c->lock);
    free(c);
}
