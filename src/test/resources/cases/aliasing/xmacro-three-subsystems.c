// The generated threads lock net-disk, disk-cache and cache-net.
#include <pthread.h>

#define LOCKS(X) X(net) X(disk) X(cache)
#define TASKS(X) X(download, net, disk) X(load, disk, cache) X(serve, cache, net)
#define AS_ID(name) ID_##name,
enum subsystem { LOCKS(AS_ID) ID_COUNT };
#define AS_ROW(name) [ID_##name] = {#name, PTHREAD_MUTEX_INITIALIZER, 0},
static struct { const char *name; pthread_mutex_t lock; int uses; } table[ID_COUNT] = {LOCKS(AS_ROW)};

static void use_both(enum subsystem a, enum subsystem b)
{
    pthread_mutex_lock(&table[a].lock);
    pthread_mutex_lock(&table[b].lock); // expect: lock-order-cycle
    table[a].uses++;
    table[b].uses++;
    pthread_mutex_unlock(&table[b].lock);
    pthread_mutex_unlock(&table[a].lock);
}

#define AS_FUNCTION(name, a, b) static void *name(void *arg) { use_both(ID_##a, ID_##b); return arg; }

TASKS(AS_FUNCTION)
#define AS_ENTRY(name, a, b) name,
static void *(*const entries[])(void *) = {TASKS(AS_ENTRY)};

int main(void)
{
    pthread_t t[3];
    for (int i = 0; i < 3; i++)
        pthread_create(&t[i], NULL, entries[i], NULL);
    for (int i = 0; i < 3; i++)
        pthread_join(t[i], NULL);
    return 0;
}
