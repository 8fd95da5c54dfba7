// Faulty: the sweeper drops the last reference under the cache's lock, and the destructor takes that lock.
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

struct cache {
    pthread_mutex_t lock;
    struct entry *head;
    int live;
};

struct entry {
    struct cache *owner;
    struct entry *next;
    atomic_int refs;
};

static void entry_destroy(struct entry *e)
{
    pthread_mutex_lock(&e->owner->lock); // expect: double-lock
    e->owner->live--;
    pthread_mutex_unlock(&e->owner->lock);
    free(e);
}

static void entry_unref(struct entry *e)
{
    if (atomic_fetch_sub(&e->refs, 1) == 1) entry_destroy(e);
}

static void cache_add(struct cache *c)
{
    struct entry *e = calloc(1, sizeof *e);
    if (!e) return;
    e->owner = c;
    atomic_init(&e->refs, 1);
    pthread_mutex_lock(&c->lock);
    e->next = c->head;
    c->head = e;
    c->live++;
    pthread_mutex_unlock(&c->lock);
}

static void *sweeper(void *arg)
{
    struct cache *c = arg;
    pthread_mutex_lock(&c->lock);
    struct entry *victim = c->head;
    if (victim) c->head = victim->next;
    if (victim) entry_unref(victim);
    pthread_mutex_unlock(&c->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[1];
    static struct cache cache = {PTHREAD_MUTEX_INITIALIZER, NULL, 0};
    cache_add(&cache);
    pthread_create(&threads[0], NULL, sweeper, &cache);
    for (int i = 0; i < 1; i++) pthread_join(threads[i], NULL);
    return 0;
}
