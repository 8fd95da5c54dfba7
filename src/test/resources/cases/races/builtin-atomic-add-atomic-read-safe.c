// While threads run, the packet count is accessed only through atomic builtins.
#include <pthread.h>
#include <stdio.h>

struct link_stats {
    const char *name;
    unsigned long packets;
};

static void *receive(void *arg)
{
    struct link_stats *stats = arg;

    for (int i = 0; i < 1000; i++) {
        __atomic_fetch_add(&stats->packets, 1, __ATOMIC_RELAXED);
    }
    return NULL;
}

static void *monitor(void *arg)
{
    struct link_stats *stats = arg;
    unsigned long seen = __atomic_load_n(&stats->packets, __ATOMIC_RELAXED);

    printf("%s %lu\n", stats->name, seen);
    return NULL;
}

int main(void)
{
    struct link_stats stats = {"uplink", 0};
    pthread_t threads[3];

    pthread_create(&threads[0], NULL, receive, &stats);
    pthread_create(&threads[1], NULL, receive, &stats);
    pthread_create(&threads[2], NULL, monitor, &stats);
    for (int i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
    }
    return stats.packets == 2000 ? 0 : 1;
}
