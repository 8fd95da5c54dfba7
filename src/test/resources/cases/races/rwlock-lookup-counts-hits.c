// Lookups increment the hit count while holding the lock only for reading.
#include <pthread.h>
#include <stdio.h>

static struct {
    pthread_rwlock_t lock;
    int addresses[8];
    unsigned hits;
} cache = {.lock = PTHREAD_RWLOCK_INITIALIZER};

static int lookup(int host)
{
    pthread_rwlock_rdlock(&cache.lock);
    int address = cache.addresses[host];
    cache.hits++; // expect: data-race
    pthread_rwlock_unlock(&cache.lock);
    return address;
}

static void update(int host, int address)
{
    pthread_rwlock_wrlock(&cache.lock);
    cache.addresses[host] = address;
    pthread_rwlock_unlock(&cache.lock);
}

static void *resolve(void *arg)
{
    (void)arg;
    printf("%d\n", lookup(3));
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, resolve, NULL);
    pthread_create(&second, NULL, resolve, NULL);
    update(3, 167772161);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
